// Keeps the tokens of the studies that this browser has opened, and tells the server those that it lacks.
const KEY = "rbsbm-studies";

export default function ({ data, setTriggerValue }) {
  try {
    let tokens = JSON.parse(localStorage.getItem(KEY) ?? "[]");
    if (data.current && tokens.at(-1) !== data.current) {
      tokens = [...tokens.filter((token) => token !== data.current), data.current].slice(-data.most);
      localStorage.setItem(KEY, JSON.stringify(tokens));
    }
    if (data.ask && tokens.some((token) => !data.known.includes(token))) setTriggerValue("tokens", tokens);
  } catch {
    // Storage is switched off, so the list lasts as long as the tab.
  }
}
