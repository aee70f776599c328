//! `arimad health`, for containers that have no curl.

use std::io::{self, Read, Write};
use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr, TcpStream};
use std::time::Duration;

const TIMEOUT: Duration = Duration::from_secs(3);

/// Succeeds if the service that listens on `address` answers `/health`.
pub(super) fn check(mut address: SocketAddr) -> io::Result<()> {
    if address.ip().is_unspecified() {
        address.set_ip(if address.is_ipv4() { Ipv4Addr::LOCALHOST.into() } else { Ipv6Addr::LOCALHOST.into() });
    }
    let mut status_line = [0; 12];
    let mut ask = || {
        let mut stream = TcpStream::connect_timeout(&address, TIMEOUT)?;
        stream.set_read_timeout(Some(TIMEOUT))?;
        stream.write_all(b"GET /health HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n")?;
        stream.read_exact(&mut status_line)
    };
    ask().map_err(|error| io::Error::other(format!("no answer from {address}: {error}")))?;
    if status_line.ends_with(b" 200") { Ok(()) } else { Err(io::Error::other(format!("{address} is not healthy"))) }
}
