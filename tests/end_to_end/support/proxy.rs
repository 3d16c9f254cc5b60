//! A TCP proxy on loopback that can lose the answers, or the end of a request.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio_util::task::AbortOnDropHandle;

pub struct Proxy {
    pub address: String,
    state: Arc<State>,
    _task: AbortOnDropHandle<()>,
}

#[derive(Default)]
struct State {
    holding: AtomicBool,
    /// The next request with these bytes gets through, and its answer ends the connection.
    trap: std::sync::Mutex<Option<&'static [u8]>>,
    /// The next request with these bytes gets through but for its last 14, and nothing follows.
    stall: std::sync::Mutex<Option<&'static [u8]>>,
}

impl Proxy {
    pub async fn to(target: &str) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let (address, state) = (listener.local_addr().unwrap().to_string(), Arc::<State>::default());
        let (target, shared) = (target.to_owned(), Arc::clone(&state));
        let task = tokio::spawn(async move {
            loop {
                let (client, _) = listener.accept().await.unwrap();
                tokio::spawn(relay(client, target.clone(), Arc::clone(&shared)));
            }
        });
        Self { address, state, _task: AbortOnDropHandle::new(task) }
    }

    /// A connection whose answer meets the hold never gets another.
    pub fn hold_answers(&self, holding: bool) {
        self.state.holding.store(holding, SeqCst);
    }

    pub fn cut_after(&self, request: &'static [u8]) {
        *self.state.trap.lock().unwrap() = Some(request);
    }

    pub fn stall_within(&self, request: &'static [u8]) {
        *self.state.stall.lock().unwrap() = Some(request);
    }

    pub fn has_cut(&self) -> bool {
        self.state.trap.lock().unwrap().is_none()
    }
}

async fn relay(mut client: TcpStream, target: String, state: Arc<State>) -> std::io::Result<()> {
    let mut server = TcpStream::connect(target).await?;
    client.set_nodelay(true)?;
    server.set_nodelay(true)?;
    let (mut asked, mut answered) = (vec![0; 1 << 16], vec![0; 1 << 16]);
    let (mut muted, mut doomed, mut stalled) = (false, false, false);
    loop {
        tokio::select! {
            read = client.read(&mut asked) => {
                let bytes = &asked[..read?];
                if bytes.is_empty() {
                    return Ok(());
                }
                let springs = |trap: &mut &[u8]| bytes.windows(trap.len()).any(|window| window == *trap);
                doomed |= state.trap.lock().unwrap().take_if(springs).is_some();
                if !stalled {
                    stalled = state.stall.lock().unwrap().take_if(springs).is_some();
                    server.write_all(&bytes[..bytes.len().saturating_sub(if stalled { 14 } else { 0 })]).await?;
                }
            }
            read = server.read(&mut answered) => {
                let bytes = &answered[..read?];
                if bytes.is_empty() || doomed {
                    return Ok(());
                }
                muted |= state.holding.load(SeqCst);
                if !muted {
                    client.write_all(bytes).await?;
                }
            }
        }
    }
}
