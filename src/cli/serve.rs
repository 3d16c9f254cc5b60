//! `serve`: the daemon's flags, and starting it.

use std::net::{SocketAddr, ToSocketAddrs};
use std::time::Duration;

use anyhow::{Context, Result};
use clap::builder::BoolishValueParser;
use clap::{Args, ValueEnum};
use tokio::net::{TcpListener, TcpSocket};
use tracing_subscriber::EnvFilter;

use super::connect::DEFAULT_ADDRESS;
use super::stores::StoreFlag;
use crate::daemon::{Clock, Daemon, Limits};
use crate::flags::Usage;
use crate::server;
use crate::startup::{AccessFlags, LimitFlags, Location};

/// Blocking threads beyond those that plan. They read the store, and take over the I/O of a thread that blocks.
const SPARE_THREADS: usize = 6;

/// A thread without work ends after this long, and gives its memory back.
const IDLE_THREAD: Duration = Duration::from_secs(1);

/// Run the daemon
#[derive(Args)]
#[command(after_help = "Examples:\n  dueline serve\n  \
    dueline serve --listen 0.0.0.0:7468 --store plant.db --tokens tokens.jsonl --tls-cert cert.pem --tls-key key.pem")]
pub(super) struct Serve {
    /// The one port for gRPC, gRPC-Web, JSON, the board and /metrics
    #[arg(long, env = "DUELINE_LISTEN", default_value = DEFAULT_ADDRESS, value_name = "ADDRESS", value_parser = address)]
    listen: SocketAddr,
    #[command(flatten)]
    store: StoreFlag,
    /// Run a small simulated shop to look at. It lives in memory, whatever --store says
    #[arg(long, env = "DUELINE_DEMO", value_parser = BoolishValueParser::new())]
    demo: bool,
    /// What to log, such as `debug` or `warn,dueline=debug`
    #[arg(long, env = "DUELINE_LOG", default_value = "info", value_name = "FILTER")]
    log: String,
    /// How to log
    #[arg(long, env = "DUELINE_LOG_FORMAT", default_value = "text", value_name = "FORMAT")]
    log_format: LogFormat,
    #[command(flatten)]
    access: AccessFlags,
    #[command(flatten)]
    limits: LimitFlags,
}

#[derive(Clone, Copy, ValueEnum)]
enum LogFormat {
    Text,
    Json,
}

fn address(text: &str) -> Result<SocketAddr, String> {
    let found = text.to_socket_addrs().map_err(|error| format!("{error}; write it as HOST:PORT"))?;
    found.min_by_key(SocketAddr::is_ipv6).ok_or_else(|| "that name has no address".to_owned())
}

impl Serve {
    pub fn run(self) -> Result<()> {
        let limits = self.limits.limits();
        #[cfg(unix)]
        super::allocators::configure(limits.memory_bytes);
        self.start_logging()?;
        let config = self.access.server_config(self.listen, &self.limits)?;
        _ = rlimit::increase_nofile_limit(u64::from(self.limits.max_connections) + 256);
        let runtime = tokio::runtime::Builder::new_multi_thread()
            .max_blocking_threads(limits.threads() + SPARE_THREADS)
            .thread_keep_alive(IDLE_THREAD)
            .enable_all()
            .build()?;
        let outcome = runtime.block_on(self.serve(config, limits));
        runtime.shutdown_timeout(Duration::from_secs(2));
        outcome
    }

    async fn serve(&self, config: server::Config, limits: Limits) -> Result<()> {
        let mut stop = std::pin::pin!(stop_signal()?);
        let location = if self.demo { Location::Memory } else { self.store.location()? };
        let place = location.to_string();
        let store = tokio::select! {
            store = location.open(self.limits.max_db_connections) => store?,
            _ = &mut stop => return Ok(()),
        };
        let listener = listen(self.listen)
            .with_context(|| format!("cannot listen on {}; --listen gives another address", self.listen))?;
        let max_memory = bytesize::ByteSize::b(limits.memory_bytes as u64).to_string();
        let url = format!("{}://{}", if config.tls.is_some() { "https" } else { "http" }, listener.local_addr()?);
        let daemon = Daemon::start(store, limits, Clock::system());
        if self.demo {
            super::demo::start(&daemon);
        }
        tracing::info!(store = %place, %max_memory, "listening on {url}");
        server::serve(listener, daemon, config, stop).await
    }

    fn start_logging(&self) -> Result<()> {
        let filter = EnvFilter::try_new(&self.log).map_err(|error| Usage(format!("--log: {error}")))?;
        // A log that cannot be written, as on a full disk, must not stop the daemon.
        let logger = tracing_subscriber::fmt().log_internal_errors(false).with_env_filter(filter);
        // On Windows, this call also switches on the console's support for ANSI colours.
        let has_colours = anstream::stderr().current_choice() == anstream::ColorChoice::AlwaysAnsi;
        let logger = logger.with_writer(std::io::stderr);
        match self.log_format {
            LogFormat::Text => logger.with_target(false).with_ansi(has_colours).init(),
            LogFormat::Json => logger.json().flatten_event(true).init(),
        }
        Ok(())
    }
}

fn listen(address: SocketAddr) -> std::io::Result<TcpListener> {
    let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
    socket.set_reuseaddr(cfg!(unix))?;
    socket.bind(address)?;
    // After a restart, all clients come back at once.
    socket.listen(4096)
}

/// Ready on SIGTERM or Ctrl-C. It listens from now on, not from when it is first awaited.
#[cfg(unix)]
fn stop_signal() -> Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{SignalKind, signal};
    let mut terminate = signal(SignalKind::terminate())?;
    let mut interrupt = signal(SignalKind::interrupt())?;
    // A limit on file size should fail the write, as a full disk does, and not end the process.
    drop(signal(SignalKind::from_raw(libc::SIGXFSZ))?);
    Ok(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    })
}

/// Ready on Ctrl-C or Ctrl-Break, when the console closes, or when the system shuts down.
#[cfg(windows)]
fn stop_signal() -> Result<impl Future<Output = ()>> {
    use tokio::signal::windows;
    let mut interrupt = windows::ctrl_c()?;
    let mut pause = windows::ctrl_break()?;
    let mut close = windows::ctrl_close()?;
    let mut shutdown = windows::ctrl_shutdown()?;
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = pause.recv() => {}
            _ = close.recv() => {}
            _ = shutdown.recv() => {}
        }
    })
}
