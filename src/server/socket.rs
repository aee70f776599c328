//! A client's socket, which hyper borrows and we close.

use std::io::{self, IoSlice};
use std::pin::Pin;
use std::task::{Context, Poll};
use std::time::Duration;

use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, ReadBuf};
use tokio::net::TcpStream;
use tokio::sync::OwnedMutexGuard;
use tokio::time::timeout;
use tokio_io_timeout::TimeoutWriter;

use super::bare_refusal::BareRefusal;
use super::unread::LONGEST_PAUSE;

/// How long a client may go on sending to a connection that has ended.
const LINGERING_TIME: Duration = Duration::from_secs(30);

pub(super) struct Socket {
    stream: Pin<Box<TimeoutWriter<TcpStream>>>,
    /// What hyper meant to send, and we have kept back to say it better.
    pub refusal: Option<BareRefusal>,
}

impl Socket {
    pub fn new(stream: TcpStream, write_timeout: Duration) -> Self {
        stream.set_nodelay(true).unwrap_or_default();
        let mut stream = TimeoutWriter::new(stream);
        stream.set_timeout(Some(write_timeout));
        Self { stream: Box::pin(stream), refusal: None }
    }

    /// Sends `last_reply` and waits for the client to finish, since closing on unread bytes resets the connection.
    pub async fn close(&mut self, last_reply: &[u8]) -> io::Result<()> {
        self.stream.write_all(last_reply).await?;
        self.stream.shutdown().await?;
        let read_all = async {
            let mut buffer = vec![0; 1 << 14];
            while timeout(LONGEST_PAUSE, self.stream.read(&mut buffer)).await?? > 0 {}
            Ok(())
        };
        timeout(LINGERING_TIME, read_all).await?
    }
}

pub(super) struct LentSocket(pub OwnedMutexGuard<Socket>);

impl AsyncRead for LentSocket {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        self.0.stream.as_mut().poll_read(context, buffer)
    }
}

impl AsyncWrite for LentSocket {
    fn poll_write(self: Pin<&mut Self>, context: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        self.poll_write_vectored(context, &[IoSlice::new(bytes)])
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        pieces: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        if let [only] = pieces
            && let Some(refusal) = BareRefusal::recognise(only)
        {
            self.0.refusal = Some(refusal);
            return Poll::Ready(Ok(only.len()));
        }
        self.0.stream.as_mut().poll_write_vectored(context, pieces)
    }

    fn is_write_vectored(&self) -> bool {
        true
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.0.stream.as_mut().poll_flush(context)
    }

    /// That is left to [`Socket::close`].
    fn poll_shutdown(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }
}
