//! The built frontend, inside the binary.

use base64::{Engine, prelude::BASE64_STANDARD};
use sha2::{Digest, Sha256};

/// The files that Trunk made. A debug build reads them from their folder instead.
#[derive(rust_embed::Embed)]
#[folder = "$BUILT_FRONTEND"]
pub struct Site;

/// Whether Trunk put a hash of the content in this file's name, so that it never changes.
pub fn is_fingerprinted(path: &str) -> bool {
    let name = path.rsplit('/').next().unwrap_or(path);
    let hash = name.rsplit_once('-').and_then(|(_, rest)| rest.split(['.', '_']).next());
    hash.is_some_and(|hash| hash.len() >= 12 && hash.bytes().all(|byte| byte.is_ascii_hexdigit()))
}

/// The Content-Security-Policy for a page: its own inline scripts, and nothing from another origin.
pub fn security_policy(html: &str) -> String {
    let scripts = html.split("<script").skip(1).filter_map(|element| {
        let (_, rest) = element.split_once('>')?;
        Some(rest.split_once("</script>")?.0).filter(|script| !script.is_empty())
    });
    let hash = |script| format!(" 'sha256-{}'", BASE64_STANDARD.encode(Sha256::digest(script)));
    format!(
        "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'{}; worker-src 'self'; \
         style-src 'self' 'unsafe-inline'; img-src 'self' blob: data:; object-src 'none'; \
         base-uri 'self'; form-action 'self'; frame-ancestors 'self'",
        scripts.map(hash).collect::<String>()
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn inline_scripts_are_allowed_by_their_hash() {
        let policy = security_policy(r#"<script src="a.js"></script><script type="module">abc</script>"#);
        // The SHA-256 of "abc" is the first example of FIPS 180.
        let expected = "'wasm-unsafe-eval' 'sha256-ungWv48Bz+pBQUDeXa4iI7ADYaOWF3qctBD/YfIAFa0=';";
        assert!(policy.contains(expected), "{policy}");
    }

    #[test]
    fn only_hashed_names_are_fingerprinted() {
        for path in ["page-3f9a6c01d2b4e587_bg.wasm", "base-f9a6c01d2b4e587.css"] {
            assert!(is_fingerprinted(path), "{path}");
        }
        for path in ["index.html", "worker_bg.wasm", "a-face.js", "snippets/x-3f9a6c01d2b4e587/a.js"] {
            assert!(!is_fingerprinted(path), "{path}");
        }
    }
}
