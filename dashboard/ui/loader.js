// Runs the script of rbsbm.figures.browser once, and tells the server that it need not send it again.
export default function ({ data, setTriggerValue }) {
  if (!window.rbsbmFigures) {
    const script = document.createElement("script");
    script.textContent = new TextDecoder().decode(data);
    document.head.append(script);
    window.dispatchEvent(new Event("rbsbm-ready"));
  }
  setTriggerValue("loaded", true);
}
