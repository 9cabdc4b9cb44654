//! The HTTP server, and all that it asks of a request before a route sees it.

use std::convert::Infallible;
use std::fs::File;
use std::io::Write;
use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;
use std::time::Duration;

use anyhow::Context;
use http_body_util::{BodyExt, Full};
use hyper::body::{Body, Bytes, Incoming};
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Method, StatusCode, header};
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::io::AsyncReadExt;

use super::http::{Refusal, Reply, Request, UPLOAD_BYTES};
use super::{App, Instance, random_name, routes};
use crate::search::Searcher;
use crate::system::language::{Language, say};

const FORM_BYTES: u64 = 1 << 20;
/// For so long a refused upload is still read and dropped, or its sender would hear a reset and not the refusal.
const LINGERING: Duration = Duration::from_secs(2);
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
                      base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

pub struct Server {
    listener: TcpListener,
    gate: Arc<Gate>,
}

struct Gate {
    app: Arc<App>,
    port: u16,
    secret: String,
}

impl Server {
    /// On loopback. A `port` of 0 is any that is free.
    pub fn bind(app: Arc<App>, port: u16) -> anyhow::Result<Server> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))
            .with_context(|| format!("cannot listen on port {port}; --port 0 takes any that is free"))?;
        app.discard_drafts();
        let gate = Gate { app, port: listener.local_addr()?.port(), secret: random_name()? };
        let server = Server { listener, gate: Arc::new(gate) };
        Instance::publish(&server.gate.app.home, &server.address()).map(|()| server)
    }

    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/{}/", self.gate.port, self.gate.secret)
    }

    /// Until the process ends.
    pub fn serve(self) -> anyhow::Result<()> {
        let mut runtime = tokio::runtime::Builder::new_current_thread();
        runtime.enable_all().thread_stack_size(Searcher::STACK_BYTES).max_blocking_threads(32);
        self.listener.set_nonblocking(true)?;
        runtime.build()?.block_on(async {
            let listener = tokio::net::TcpListener::from_std(self.listener)?;
            loop {
                match listener.accept().await {
                    Ok((stream, _)) => drop(tokio::spawn(converse(self.gate.clone(), stream))),
                    // Out of descriptors, most likely, until some connection ends.
                    Err(_) => tokio::time::sleep(Duration::from_millis(50)).await,
                }
            }
        })
    }
}

async fn converse(gate: Arc<Gate>, mut stream: tokio::net::TcpStream) {
    let _ = stream.set_nodelay(true);
    let answer = service_fn(|request| {
        let gate = gate.clone();
        async move { Ok::<_, Infallible>(response(gate.answer(request).await)) }
    });
    let _ = http1::Builder::new()
        .timer(TokioTimer::new())
        .serve_connection(TokioIo::new(&mut stream), answer)
        .await;
    let mut unread = vec![0; 1 << 16];
    let drain = async { while stream.read(&mut unread).await.is_ok_and(|count| count > 0) {} };
    let _ = tokio::time::timeout(LINGERING, drain).await;
}

fn response(Reply { status, media_type, body, file_name }: Reply) -> hyper::Response<Full<Bytes>> {
    let mut response = hyper::Response::builder()
        .status(status)
        .header(header::CONTENT_TYPE, media_type)
        .header(header::CONTENT_SECURITY_POLICY, POLICY)
        .header(header::X_CONTENT_TYPE_OPTIONS, "nosniff")
        .header(header::REFERRER_POLICY, "same-origin")
        .header(header::CACHE_CONTROL, "no-store");
    if let Some(name) = file_name {
        response = response.header(header::CONTENT_DISPOSITION, format!("attachment; filename=\"{name}\""));
    }
    response.body(Full::from(body)).expect("the headers are the app's own")
}

impl Gate {
    fn is_own_host(&self, host: &str) -> bool {
        let (name, port) = host.split_once(':').unwrap_or((host, "80"));
        ["127.0.0.1", "localhost"].contains(&name) && port.parse() == Ok(self.port)
    }

    /// What follows the secret in the path, for a request from one of the app's own pages or from no page.
    fn route_of<'a>(&self, request: &'a hyper::http::request::Parts) -> Option<&'a str> {
        let texts =
            |name| request.headers.get_all(name).into_iter().map(|value| value.to_str().unwrap_or_default());
        let is_own_origin =
            |origin: &str| origin.strip_prefix("http://").is_some_and(|host| self.is_own_host(host));
        let (secret, route) = request.uri.path().strip_prefix('/')?.split_once('/')?;
        // Every byte is compared, so that the time taken tells nothing.
        let difference = secret.bytes().zip(self.secret.bytes()).fold(0, |bits, (a, b)| bits | a ^ b);
        let is_allowed = request.headers.contains_key(header::HOST)
            && texts(header::HOST).all(|host| self.is_own_host(host))
            && texts(header::ORIGIN).all(is_own_origin)
            && secret.len() == self.secret.len()
            && difference == 0;
        is_allowed.then_some(route)
    }

    async fn answer(&self, request: hyper::Request<Incoming>) -> Reply {
        let (head, body) = request.into_parts();
        let preferred = head.headers.get(header::ACCEPT_LANGUAGE).and_then(|value| value.to_str().ok());
        let preferred = preferred.and_then(|list| list.split([',', ';']).next()?.parse().ok());
        let language = preferred.unwrap_or_else(Language::of_system);
        let Some(route) = self.route_of(&head) else {
            let text = language.pick(
                "This is not Musubi's present address. Start the program again, and it opens the right one.",
                "これは Musubi の現在のアドレスではありません。プログラムをもう一度起動すると、正しいページが開きます。",
            );
            return Reply { status: StatusCode::FORBIDDEN, ..Reply::of("text/plain; charset=utf-8", text) };
        };
        if ![Method::GET, Method::HEAD, Method::POST].contains(&head.method) {
            return Reply::refused(StatusCode::METHOD_NOT_ALLOWED, "only GET and POST are served");
        }
        let fields = head.uri.query().unwrap_or_default().into();
        let mut request = Request {
            is_post: head.method == Method::POST,
            route: route.into(),
            fields,
            upload: None,
            language,
        };
        let (app, received) = (self.app.clone(), self.receive(body, &mut request).await);
        let work = tokio::task::spawn_blocking(move || routes::respond(&app, request, received));
        work.await.unwrap_or_else(|_| Reply::refused(StatusCode::INTERNAL_SERVER_ERROR, "the request failed"))
    }

    /// A form joins the fields, and an upload goes to a draft.
    async fn receive(&self, mut body: Incoming, request: &mut Request) -> anyhow::Result<()> {
        let extension = routes::upload_extension(&request.route).filter(|_| request.is_post);
        let (limit, language) =
            (if extension.is_some() { UPLOAD_BYTES } else { FORM_BYTES }, request.language);
        let within_limit = |bytes: u64| {
            let megabytes = limit >> 20;
            let message = say!(
                language,
                "That is more than the limit of {megabytes} MB.",
                "上限の {megabytes} MB を超えています。"
            );
            if bytes <= limit {
                Ok(())
            } else {
                Err(Refusal { status: StatusCode::PAYLOAD_TOO_LARGE, message })
            }
        };
        within_limit(body.size_hint().lower())?;
        request.upload = extension.map(|extension| self.app.draft(extension)).transpose()?;
        let mut file = request.upload.as_ref().map(|draft| File::create(&draft.0)).transpose()?;
        let (mut form, mut bytes) = (Vec::new(), 0);
        while let Some(frame) = body.frame().await {
            let Ok(data) = frame?.into_data() else { continue };
            bytes += data.len() as u64;
            within_limit(bytes)?;
            match &mut file {
                Some(file) => file.write_all(&data).context("cannot store the upload")?,
                None => form.extend_from_slice(&data),
            }
        }
        request.fields = format!("{}&{}", request.fields, String::from_utf8_lossy(&form));
        Ok(())
    }
}
