//! A real PostgreSQL on loopback, which ends with its test. The store's unit tests use it too.

use std::io::{BufRead, BufReader};
use std::os::unix::fs::{MetadataExt, chown};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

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

    /// Changes a setting for all sessions, also for those that are open.
    pub fn set(&self, name: &str, value: &str) {
        self.sql(&format!("ALTER SYSTEM SET {name} = '{value}'"));
        self.sql("SELECT pg_reload_conf()");
    }

    /// How many of Dueline's sessions there are for which `condition` holds.
    pub fn sessions(&self, condition: &str) -> usize {
        let sql = format!("SELECT count(*) FROM pg_stat_activity WHERE application_name = 'dueline' AND {condition}");
        self.sql(&sql).parse().unwrap()
    }

    /// A PgBouncer in transaction mode in front of it.
    pub fn pooler(&self) -> Pooler {
        self.pooler_with_password("")
    }

    /// With an empty one, it trusts everybody.
    pub fn pooler_with_password(&self, password: &str) -> Pooler {
        let folder = self.folder.path();
        let check = if password.is_empty() { "trust" } else { "scram-sha-256" };
        std::fs::write(folder.join("users"), format!("\"dueline\" \"{password}\"")).unwrap();
        let start = |port: u16| {
            let settings = format!(
                "[databases]\npostgres = host=127.0.0.1 port={}\n[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\n\
                 unix_socket_dir =\nauth_type = {check}\nauth_file = users\npool_mode = transaction\nserver_login_retry = 0.1\n",
                self.port
            );
            std::fs::write(folder.join("pgbouncer.ini"), settings).unwrap();
            let process = self.command("pgbouncer").arg("pgbouncer.ini").stderr(Stdio::piped()).spawn().unwrap();
            let mut pooler = Pooler { port, process };
            let mut log = BufReader::new(pooler.process.stderr.take().unwrap()).lines().map_while(Result::ok);
            let is_up = log.any(|line| line.contains("process up"));
            std::thread::spawn(move || log.count());
            is_up.then_some(pooler)
        };
        (0..20).find_map(|_| start(fastrand::u16(10_000..30_000))).expect("PgBouncer starts")
    }

    pub fn url(&self) -> String {
        format!("postgres://dueline@127.0.0.1:{}/postgres", self.port)
    }

    pub fn sql(&self, sql: &str) -> String {
        self.sql_at(&self.url(), sql)
    }

    pub fn sql_at(&self, url: &str, sql: &str) -> String {
        self.run("psql", &["-XAtq", "-v", "ON_ERROR_STOP=1", "-d", url, "-c", sql]).unwrap()
    }

    /// Puts a file where the server, and only it, can read it.
    pub fn install(&self, name: &str, text: &str) {
        let path = self.folder.path().join("data").join(name);
        std::fs::write(&path, text).unwrap();
        std::fs::set_permissions(&path, std::os::unix::fs::PermissionsExt::from_mode(0o600)).unwrap();
        chown(path, self.user, None).unwrap();
    }

    fn run(&self, program: &str, arguments: &[&str]) -> Result<String, String> {
        output(self.command(program).args(arguments))
    }

    fn command(&self, program: &str) -> Command {
        // Debian keeps these off the PATH.
        let versions = Path::new("/usr/lib/postgresql").read_dir().into_iter().flatten().flatten();
        let folders = versions.map(|version| version.path().join("bin")).chain([PathBuf::from("/usr/sbin")]);
        let found = folders.map(|folder| folder.join(program)).filter(|path| path.exists()).max();
        let mut command = Command::new(found.unwrap_or_else(|| PathBuf::from(program)));
        if let Some(user) = self.user {
            command.uid(user);
        }
        command.current_dir(&self.folder);
        command
    }
}

pub struct Pooler {
    port: u16,
    process: Child,
}

impl Pooler {
    pub fn url(&self) -> String {
        format!("postgres://dueline@127.0.0.1:{}/postgres", self.port)
    }
}

impl Drop for Pooler {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

impl Drop for Database {
    fn drop(&mut self) {
        self.crash();
    }
}
