//! What the page asks of the browser: sizes, files and the clipboard.

use js_sys::{Array, Object, Promise, Reflect, Uint8Array};
use leptos::html::Div;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{
    Blob, BlobPropertyBag, CanvasRenderingContext2d, ClipboardItem, File, HtmlAnchorElement,
    HtmlCanvasElement, HtmlImageElement, ResizeObserver, Url,
};

/// The media type of SVG.
pub const SVG: &str = "image/svg+xml";

/// The width and height of `node` in pixels, once it has been laid out.
pub fn size_of(node: NodeRef<Div>) -> Memo<Option<(f64, f64)>> {
    let size = RwSignal::new(None);
    let measure = Closure::<dyn Fn()>::new(move || {
        if let Some(Some(element)) = node.try_get_untracked() {
            size.set(Some((f64::from(element.client_width()), f64::from(element.client_height()))));
        }
    });
    let observer = ResizeObserver::new(measure.as_ref().unchecked_ref()).ok();
    let watch = StoredValue::new_local(Watch { observer, _measure: measure });
    Effect::new(move || {
        if let (Some(element), Some(observer)) = (node.get(), &watch.read_value().observer) {
            observer.observe(&element);
        }
    });
    Memo::new(move |_| size.get())
}

/// Keeps an observer's callback alive for exactly as long as it may be called.
struct Watch {
    observer: Option<ResizeObserver>,
    _measure: Closure<dyn Fn()>,
}

impl Drop for Watch {
    fn drop(&mut self) {
        if let Some(observer) = &self.observer {
            observer.disconnect();
        }
    }
}

/// Gives `node` the focus. Call it when the focused button is about to be removed.
pub fn focus(node: NodeRef<Div>) {
    if let Some(element) = node.get_untracked() {
        let _ = element.focus();
    }
}

/// Escapes `text` for HTML or XML. Control characters become spaces, as XML cannot hold most of them.
pub fn markup(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ")
}

fn element<T: JsCast>(tag: &str) -> Result<T, JsValue> {
    Ok(document().create_element(tag)?.unchecked_into())
}

fn blob(text: &str, media_type: &str) -> Result<Blob, JsValue> {
    let options = BlobPropertyBag::new();
    options.set_type(media_type);
    Blob::new_with_str_sequence_and_options(&Array::of1(&text.into()), &options)
}

fn object_url(text: &str, media_type: &str) -> Result<String, JsValue> {
    let url = Url::create_object_url_with_blob(&blob(text, media_type)?)?;
    let expired = url.clone();
    set_timeout(move || drop(Url::revoke_object_url(&expired)), std::time::Duration::from_secs(60));
    Ok(url)
}

fn download(file_name: &str, url: &str) -> Result<(), JsValue> {
    let link: HtmlAnchorElement = element("a")?;
    link.set_download(file_name);
    link.set_href(url);
    link.click();
    Ok(())
}

/// Saves `text` as a file.
pub fn save_text(file_name: &str, media_type: &str, text: &str) -> Result<(), JsValue> {
    download(file_name, &object_url(text, media_type)?)
}

/// Saves an SVG document as a PNG file of `size` pixels.
pub async fn save_png(file_name: &str, svg: &str, size: (f64, f64)) -> Result<(), JsValue> {
    let image = HtmlImageElement::new()?;
    image.set_src(&object_url(svg, SVG)?);
    JsFuture::from(image.decode()).await?;
    let canvas: HtmlCanvasElement = element("canvas")?;
    canvas.set_width(size.0 as u32);
    canvas.set_height(size.1 as u32);
    let context: CanvasRenderingContext2d = canvas.get_context("2d")?.ok_or(JsValue::NULL)?.unchecked_into();
    context.draw_image_with_html_image_element_and_dw_and_dh(&image, 0.0, 0.0, size.0, size.1)?;
    download(file_name, &canvas.to_data_url()?)
}

/// The contents of a file that the user chose.
pub async fn read(file: &File) -> Result<Vec<u8>, JsValue> {
    Ok(Uint8Array::new(&JsFuture::from(file.array_buffer()).await?).to_vec())
}

/// Puts `text` on the clipboard, and tells whether the browser allowed it.
pub async fn copy(text: &str) -> bool {
    window().is_secure_context()
        && JsFuture::from(window().navigator().clipboard().write_text(text)).await.is_ok()
}

/// Puts a table on the clipboard as both HTML and tab-separated text, so that slides and spreadsheets can paste it.
pub async fn copy_table(html: &str, tabbed: &str) -> bool {
    let write = || -> Result<Promise, JsValue> {
        let forms = Object::new();
        for (media_type, text) in [("text/html", html), ("text/plain", tabbed)] {
            Reflect::set(&forms, &media_type.into(), &blob(text, media_type)?.into())?;
        }
        let item = ClipboardItem::new_with_record_from_str_to_blob_promise(forms.unchecked_ref())?;
        Ok(window().navigator().clipboard().write(&Array::of1(&item)))
    };
    match write() {
        Ok(written) => JsFuture::from(written).await.is_ok(),
        Err(_) => copy(tabbed).await,
    }
}

/// Runs `work` once the next frame has been painted. In a hidden tab it waits until the tab is shown.
pub fn after_paint(work: impl FnOnce() + 'static) {
    request_animation_frame(move || set_timeout(work, std::time::Duration::ZERO));
}
