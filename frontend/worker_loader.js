// Starts the web worker. A rejected promise would not reach the page, so a failure to load is raised as an error.
importScripts("./worker.js");
wasm_bindgen({ module_or_path: "./worker_bg.wasm" }).catch((/** @type {unknown} */ cause) => {
  reportError(new Error(`worker_bg.wasm: ${cause instanceof Error ? cause.message : cause}`));
});
