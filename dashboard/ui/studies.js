// Keeps the tokens of the studies that this browser has opened, and tells the server those that it lacks.
const KEY = "rbsbm-studies";

export default function ({ data, setTriggerValue }) {
  // A server that was restarted, or has forgotten a sleeping tab, gets no address with a click in the menu.
  if (data.isStandIn && window.rbsbmStudy && window.rbsbmStudy !== data.token) {
    return setTriggerValue("resume", window.rbsbmStudy);
  }
  window.rbsbmStudy = data.token;
  try {
    let tokens = JSON.parse(localStorage.getItem(KEY) ?? "[]");
    if (data.isOwn && tokens.at(-1) !== data.token) {
      tokens = [...tokens.filter((token) => token !== data.token), data.token].slice(-data.most);
      localStorage.setItem(KEY, JSON.stringify(tokens));
    }
    if (data.ask && tokens.some((token) => !data.known.includes(token))) setTriggerValue("tokens", tokens);
  } catch {
    // Storage is switched off, so the list lasts as long as the tab.
  }
}
