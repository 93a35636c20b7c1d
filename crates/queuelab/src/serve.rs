//! Serves the single-file lab on loopback.

use std::{
    convert::Infallible,
    io,
    net::{Ipv4Addr, TcpListener},
    time::Duration,
};

use http_body_util::Full;
use hyper::{
    Request, Response, StatusCode,
    body::Incoming,
    header::{CACHE_CONTROL, CONTENT_TYPE, HeaderValue},
    server::conn::http1,
    service::service_fn,
};
use hyper_util::rt::TokioIo;

use crate::input::Refusal;

const NOT_FOUND: &[u8] = b"Not found. The lab is at <a href=\"/\">/</a>.";

pub(crate) fn serve(port: Option<u16>) -> Result<(), Refusal> {
    let page = crate::page()?.as_bytes();
    let listener = listen(port)?;
    let address = listener.local_addr().map_err(|error| format!("cannot listen: {error}"))?;
    crate::print(&format!("QueueLab is at http://{address}/ (Ctrl-C stops it)"))?;
    answer_requests(listener, page).map_err(|error| format!("cannot serve: {error}").into())
}

fn listen(port: Option<u16>) -> Result<TcpListener, String> {
    let bind = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
    match port {
        Some(port) => bind(port).map_err(|error| format!("cannot listen on port {port}: {error}")),
        None => bind(8080).or_else(|_| bind(0)).map_err(|error| format!("cannot listen: {error}")),
    }
}

/// Returns only if the server cannot start.
fn answer_requests(listener: TcpListener, page: &'static [u8]) -> io::Result<()> {
    listener.set_nonblocking(true)?;
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    runtime.block_on(async {
        let listener = tokio::net::TcpListener::from_std(listener)?;
        loop {
            match listener.accept().await {
                Ok((stream, _)) => {
                    tokio::spawn(answer_connection(stream, page));
                }
                // Too many connections may be open. Some will close.
                Err(_) => tokio::time::sleep(Duration::from_millis(50)).await,
            }
        }
    })
}

async fn answer_connection(stream: tokio::net::TcpStream, page: &'static [u8]) {
    let service = service_fn(|request| async move { Ok::<_, Infallible>(respond(&request, page)) });
    let connection = http1::Builder::new()
        .half_close(true)
        .title_case_headers(true)
        .serve_connection(TokioIo::new(stream), service);
    // A browser that hangs up is not an error of the server.
    connection.await.ok();
}

fn respond(request: &Request<Incoming>, page: &'static [u8]) -> Response<Full<&'static [u8]>> {
    let (status, body) = match request.uri().path() {
        "/" | "/index.html" => (StatusCode::OK, page),
        _ => (StatusCode::NOT_FOUND, NOT_FOUND),
    };
    let mut response = Response::new(Full::new(body));
    *response.status_mut() = status;
    let headers = response.headers_mut();
    headers.insert(CONTENT_TYPE, HeaderValue::from_static("text/html; charset=utf-8"));
    headers.insert(CACHE_CONTROL, HeaderValue::from_static("no-cache"));
    response
}

#[cfg(test)]
mod tests {
    use std::{
        io::{BufRead, BufReader, Read, Write},
        net::{SocketAddr, TcpStream},
        thread,
    };

    use super::*;

    /// As large as the real page, so that it does not fit a socket's first write.
    static PAGE: [u8; 2 << 20] = [b'q'; 2 << 20];

    fn start() -> SocketAddr {
        let listener = listen(Some(0)).unwrap();
        let address = listener.local_addr().unwrap();
        thread::spawn(|| answer_requests(listener, &PAGE));
        address
    }

    fn connect(address: SocketAddr) -> TcpStream {
        let stream = TcpStream::connect(address).unwrap();
        // Without this, a missing answer would hang the test.
        stream.set_read_timeout(Some(Duration::from_secs(120))).unwrap();
        stream
    }

    fn request(mut stream: &TcpStream, path: &str) {
        let text = format!("GET {path} HTTP/1.1\r\nHost: localhost\r\n\r\n");
        stream.write_all(text.as_bytes()).unwrap();
    }

    /// The head and the body.
    fn response(stream: &TcpStream) -> (String, Vec<u8>) {
        let mut reader = BufReader::new(stream);
        let mut head = String::new();
        while !head.ends_with("\r\n\r\n") {
            assert_ne!(reader.read_line(&mut head).unwrap(), 0, "the server hung up");
        }
        let length = head.lines().find_map(|line| line.strip_prefix("Content-Length: ")).unwrap();
        let mut body = vec![0; length.parse().unwrap()];
        reader.read_exact(&mut body).unwrap();
        (head, body)
    }

    #[test]
    fn thirty_keep_alive_connections_opened_together_are_all_answered() {
        let address = start();
        let streams: Vec<_> = (0..30).map(|_| connect(address)).collect();
        for path in ["/", "/index.html?v=1"] {
            for stream in &streams {
                request(stream, path);
            }
            for stream in streams.iter().rev() {
                let (head, body) = response(stream);
                assert!(head.starts_with("HTTP/1.1 200"), "{head}");
                assert!(head.contains("Content-Type: text/html; charset=utf-8"), "{head}");
                assert!(head.contains("Cache-Control: no-cache"), "{head}");
                assert!(body == PAGE);
            }
        }
    }

    #[test]
    fn the_server_goes_on_after_a_connection_is_reset() {
        let address = start();
        let mut impatient = connect(address);
        request(&impatient, "/");
        impatient.read_exact(&mut [0]).unwrap();
        // Closing with unread bytes resets the connection.
        drop(impatient);

        let stream = connect(address);
        request(&stream, "/other");
        let (head, body) = response(&stream);
        assert!(head.starts_with("HTTP/1.1 404"), "{head}");
        assert_eq!(body, NOT_FOUND);
    }

    #[test]
    fn a_port_that_is_taken_is_named() {
        let port = start().port();
        assert!(listen(Some(port)).unwrap_err().contains(&format!("port {port}")));
    }
}
