// The mouse and the finger on the chart: dragging, zooming, and picking a job.

const DRAG_PIXELS = 4, FINGER = 16;

function pointIn(event) {
  const frame = byId("chart").getBoundingClientRect();
  return [event.clientX - frame.left, event.clientY - frame.top];
}

function listenToChart(svg) {
  let drag = null;
  svg.onpointerdown = (event) => {
    if (event.button !== 0) return;
    drag = { x: event.clientX, from: view.from, moved: false };
    if (event.pointerType === "mouse") svg.setPointerCapture(event.pointerId);
  };
  svg.onpointermove = (event) => {
    if (!drag) return event.pointerType === "touch" || hover(event, thingAt(...pointIn(event)));
    drag.moved ||= Math.abs(event.clientX - drag.x) > DRAG_PIXELS;
    if (!drag.moved) return;
    hover(event);
    look(drag.from - (event.clientX - drag.x) / scale(), view.to - view.from);
    redrawSoon();
  };
  svg.onpointerup = (event) => {
    if (drag && !drag.moved) pick(event);
    drag = null;
  };
  svg.onpointercancel = () => (drag = null);
  svg.onpointerleave = (event) => event.pointerType === "mouse" && hover(event);
  svg.addEventListener("wheel", turnWheel, { passive: false });
}

// A click follows a job, or lets it go. A finger cannot hover, so while a search is on, a tap only describes.
function pick(event) {
  const [point, isTap] = [pointIn(event), event.pointerType !== "mouse"];
  const bar = (isTap && wantedBarNear(...point)) || barAt(...point);
  if (bar && !(isTap && view.matches)) {
    byId("search").value = followedJob() === bar.job ? "" : bar.job.id;
    search({ keepsView: true });
  }
  hover(event, bar ? { job: bar.job, lines: describe(bar.whole ?? bar) } : thingAt(...point));
}

function wantedBarNear(x, y) {
  const near = rowsBetween(y - FINGER, y + FINGER).flatMap((row) =>
    barsBetween(row.owner, timeAt(x - FINGER), timeAt(x + FINGER))
      .filter((bar) => view.matches?.has(bar.job))
      .map((bar) => ({ bar, box: boxOf(bar, row) })),
  );
  const distance = ({ box }) => Math.hypot(Math.max(box.x - x, 0, x - box.x - box.width), Math.max(box.y - y, 0, y - box.y - box.height));
  return near.filter((each) => distance(each) <= FINGER).sort((one, other) => distance(one) - distance(other))[0]?.bar;
}

function turnWheel(event) {
  if (event.ctrlKey || event.metaKey) {
    zoom(ZOOM ** -Math.max(-1, Math.min(1, event.deltaY / 60)), timeAt(pointIn(event)[0]));
  } else if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
    look(view.from + event.deltaX / scale(), view.to - view.from);
    redrawSoon();
  } else return;
  event.preventDefault();
}
