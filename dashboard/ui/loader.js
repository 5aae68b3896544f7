// Streamlit adds a history entry whenever the query changes, so that Back would take several presses
// to leave a page. Keep one entry for each page.
function keepOneEntryPerPage() {
  const push = history.pushState.bind(history);
  history.pushState = (state, title, url) =>
    new URL(url, location.href).pathname === location.pathname
      ? history.replaceState(state, title, url)
      : push(state, title, url);
}

// Runs the script of rbsbm.figures.browser once, and tells the server that it need not send it again.
export default function ({ data, setTriggerValue }) {
  if (!window.rbsbmFigures) {
    keepOneEntryPerPage();
    const script = document.createElement("script");
    script.textContent = new TextDecoder().decode(data);
    document.head.append(script);
    window.dispatchEvent(new Event("rbsbm-ready"));
  }
  setTriggerValue("loaded", true);
}
