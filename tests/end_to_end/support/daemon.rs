//! One `dueline serve`, which ends with its test.

use std::io::{BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex};

use dueline::client::Client;
use tempfile::TempDir;

use super::{BINARY, dueline, isolated, succeeds};

pub struct Daemon {
    /// `127.0.0.1:PORT`. It stays the same across restarts.
    pub address: String,
    /// The daemon's working directory, which holds `store.db` unless the flags say otherwise.
    pub folder: TempDir,
    pub flags: Vec<String>,
    /// Another build to run in place of this one.
    pub binary: Option<PathBuf>,
    /// A program and its arguments, which get the daemon's command line.
    pub launcher: Vec<String>,
    process: Option<Child>,
    log: Arc<Mutex<String>>,
}

impl Daemon {
    pub fn start(flags: &[&str]) -> Self {
        let mut daemon = Self::stopped(flags);
        daemon.resume();
        daemon
    }

    /// A daemon that has yet to be started, so that files can be put in its folder first.
    pub fn stopped(flags: &[&str]) -> Self {
        let flags = flags.iter().map(|&flag| flag.to_owned()).collect();
        Self {
            address: String::new(),
            folder: TempDir::new().unwrap(),
            flags,
            binary: None,
            launcher: Vec::new(),
            process: None,
            log: Arc::default(),
        }
    }

    pub fn resume(&mut self) {
        self.try_resume().unwrap_or_else(|said| panic!("the daemon did not start: {said}"));
    }

    /// Starts the daemon, or returns what it said instead.
    pub fn try_resume(&mut self) -> Result<(), String> {
        let is_new = self.address.is_empty();
        for _ in 0..600 {
            // Below the ports that the system hands out, so that no connection takes it during a restart.
            if is_new {
                self.address = format!("127.0.0.1:{}", fastrand::u16(10_000..30_000));
            }
            let binary = self.binary.clone().unwrap_or(BINARY.into()).into_os_string();
            let mut words = self.launcher.iter().map(Into::into).chain([binary]);
            let mut command = isolated(words.next().unwrap());
            command.args(words);
            command.args(["serve", "--listen", &self.address]).args(&self.flags).env("DUELINE_STORE", "store.db");
            let process =
                self.process.insert(command.current_dir(&self.folder).stderr(Stdio::piped()).spawn().unwrap());
            let mut lines = BufReader::new(process.stderr.take().unwrap()).lines().map_while(Result::ok);
            let mut said = String::new();
            for line in lines.by_ref() {
                said += &format!("{line}\n");
                if line.contains("listening on ") {
                    let log = Arc::clone(&self.log);
                    *log.lock().unwrap() += &said;
                    std::thread::spawn(move || lines.for_each(|line| *log.lock().unwrap() += &format!("{line}\n")));
                    return Ok(());
                }
            }
            self.kill();
            assert!(!said.contains("panicked"), "{said}");
            if !said.contains("cannot listen") {
                return Err(said);
            }
            eprintln!("{said}");
            std::thread::sleep(std::time::Duration::from_millis(100));
        }
        panic!("{} stayed in use", self.address);
    }

    pub fn client(&self) -> Client {
        Client::new(&self.address).unwrap()
    }

    /// A command that talks to this daemon.
    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = dueline();
        command.args(arguments).env("DUELINE_SERVER", &self.address).current_dir(&self.folder);
        command
    }

    pub fn path(&self, file: &str) -> PathBuf {
        self.folder.path().join(file)
    }

    pub fn log(&self) -> String {
        self.log.lock().unwrap().clone()
    }

    pub fn id(&self) -> u32 {
        self.process.as_ref().unwrap().id()
    }

    pub fn signal(&self, name: &str) {
        succeeds(Command::new("sh").args(["-c", &format!("kill -s {name} {}", self.id())]));
    }

    /// Sends a signal, and waits for the end.
    pub fn stop(&mut self, signal: &str) -> ExitStatus {
        self.signal(signal);
        self.process.take().unwrap().wait().unwrap()
    }

    /// As `kill -9` does.
    pub fn kill(&mut self) {
        if let Some(mut process) = self.process.take() {
            _ = process.kill();
            process.wait().unwrap();
        }
    }

    /// Makes every write to a file fail beyond `bytes`, as on a full disk. `None` makes room again.
    #[cfg(target_os = "linux")]
    pub fn limit_files(&self, bytes: Option<u64>) {
        let (_, most) = rlimit::Resource::FSIZE.get().unwrap();
        rlimit::prlimit(self.id() as i32, rlimit::Resource::FSIZE, Some((bytes.unwrap_or(most), most)), None).unwrap();
    }

    #[cfg(target_os = "linux")]
    pub fn peak_memory(&self) -> usize {
        super::peak_memory(self.id())
    }

    /// A connection to its `store.db`.
    pub fn store(&self) -> rusqlite::Connection {
        rusqlite::Connection::open(self.path("store.db")).unwrap()
    }

    pub fn crash_and_restart(&mut self) {
        self.kill();
        self.resume();
    }
}

impl Drop for Daemon {
    fn drop(&mut self) {
        self.kill();
        if std::thread::panicking() {
            eprintln!("{}", self.log());
        } else {
            assert!(!self.log().contains("panicked"), "{}", self.log());
        }
    }
}
