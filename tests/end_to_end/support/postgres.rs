//! A real PostgreSQL on loopback, which ends with its test. The store's unit tests use it too.

use std::os::unix::fs::{MetadataExt, chown};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

pub struct Database {
    pub port: u16,
    folder: TempDir,
    /// PostgreSQL refuses to run as root.
    user: Option<u32>,
}

fn output(command: &mut Command) -> Result<String, String> {
    let done = command.output().map_err(|error| format!("{command:?}: {error}"))?;
    let text = |bytes| String::from_utf8_lossy(bytes).trim().to_owned();
    if done.status.success() { Ok(text(&done.stdout)) } else { Err(format!("{command:?}: {}", text(&done.stderr))) }
}

impl Database {
    pub fn start() -> Self {
        let database = Self::vacant();
        database.run("initdb", &["-D", "data", "-U", "dueline", "-A", "trust", "-E", "UTF8", "--no-sync"]).unwrap();
        database.first_start()
    }

    /// A standby of this one, for which every commit here then waits.
    pub fn synchronous_standby(&self) -> Self {
        let standby = Self::vacant();
        standby.run("pg_basebackup", &["-D", "data", "-d", &self.url(), "-R", "-c", "fast", "--no-sync"]).unwrap();
        let standby = standby.first_start();
        self.sql("ALTER SYSTEM SET synchronous_standby_names = '*'");
        self.restart();
        // This returns once the standby has it.
        self.sql("CREATE TABLE replicated ()");
        standby
    }

    fn vacant() -> Self {
        let folder = TempDir::new().unwrap();
        let is_root = folder.path().metadata().unwrap().uid() == 0;
        let user = is_root.then(|| output(Command::new("id").args(["-u", "postgres"])).unwrap().parse().unwrap());
        chown(&folder, user, None).unwrap();
        Self { port: 0, folder, user }
    }

    /// Below the ports that the system hands out, so that it is still free at a restart.
    fn first_start(mut self) -> Self {
        let started = (0..20).any(|_| {
            self.port = fastrand::u16(10_000..30_000);
            self.control("start").is_ok()
        });
        assert!(started, "{:?}", std::fs::read_to_string(self.folder.path().join("log")));
        self
    }

    fn control(&self, action: &str) -> Result<String, String> {
        let options = format!("-h 127.0.0.1 -p {} -k {}", self.port, self.folder.path().display());
        self.run("pg_ctl", &[action, "-D", "data", "-l", "log", "-o", &options])
    }

    pub fn restart(&self) {
        self.crash();
        self.resume();
    }

    pub fn resume(&self) {
        self.control("start").unwrap();
    }

    pub fn promote(&self) {
        self.control("promote").unwrap();
    }

    pub fn crash(&self) {
        _ = self.run("pg_ctl", &["stop", "-D", "data", "-m", "immediate"]);
    }

    pub fn url(&self) -> String {
        format!("postgres://dueline@127.0.0.1:{}/postgres", self.port)
    }

    pub fn sql(&self, sql: &str) -> String {
        self.run("psql", &["-XAtq", "-v", "ON_ERROR_STOP=1", "-d", &self.url(), "-c", sql]).unwrap()
    }

    /// Puts a file where the server, and only it, can read it.
    pub fn install(&self, name: &str, text: &str) {
        let path = self.folder.path().join("data").join(name);
        std::fs::write(&path, text).unwrap();
        std::fs::set_permissions(&path, std::os::unix::fs::PermissionsExt::from_mode(0o600)).unwrap();
        chown(path, self.user, None).unwrap();
    }

    fn run(&self, program: &str, arguments: &[&str]) -> Result<String, String> {
        // Debian keeps these off the PATH.
        let versions = Path::new("/usr/lib/postgresql").read_dir().into_iter().flatten().flatten();
        let found = versions.map(|version| version.path().join("bin").join(program)).filter(|path| path.exists()).max();
        let mut command = Command::new(found.unwrap_or_else(|| PathBuf::from(program)));
        if let Some(user) = self.user {
            command.uid(user);
        }
        output(command.args(arguments).current_dir(&self.folder))
    }
}

impl Drop for Database {
    fn drop(&mut self) {
        self.crash();
    }
}
