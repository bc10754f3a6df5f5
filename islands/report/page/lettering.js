// Names cut or wrapped to fit a bar.

const SMALL_PRINT = 9;
const ruler = document.createElement("canvas").getContext("2d");

function textWidth(text, size) {
  ruler.font = "100px system-ui, sans-serif";
  return (ruler.measureText(text).width * size) / 100;
}

// Cut in the middle, since names often differ only at one end.
function fitted(text, room, size) {
  const width = textWidth(text, size);
  if (width <= room) return text;
  const letters = [...text];
  const kept = Math.floor((letters.length * (room - size)) / width);
  if (kept < 3) return "";
  return `${letters.slice(0, kept >> 1).join("")}…${letters.slice((kept >> 1) - kept).join("")}`;
}

// Two lines, broken at the last space or dash. The first may lose its end, the second must fit whole.
function wrapped(text, room, size) {
  const [, head, tail] = text.match(/^(.+)[ _-](.+)$/su) ?? [];
  if (!head || textWidth(tail, size) > room) return null;
  const letters = [...head];
  const kept = Math.floor((letters.length * room) / textWidth(head, size));
  return kept ? [letters.slice(0, kept).join(""), tail] : null;
}

function smallLines(text, room, height) {
  const mayWrap = height >= 2 * SMALL_PRINT && textWidth(text, SMALL_PRINT) > room;
  return (mayWrap && wrapped(text, room, SMALL_PRINT)) || [fitted(text, room, SMALL_PRINT)].filter(Boolean);
}
