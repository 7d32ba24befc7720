const data = JSON.parse(document.getElementById("data").textContent);
const canvas = document.querySelector("#viewer canvas");
const pen = canvas.getContext("2d");
const caption = document.getElementById("status");
const INK = "#1c2530", MUTED = "#8793a0", BLUE = "#0072b2", ORANGE = "#d55e00";

/** Trace points [x, y], and fill or stroke them. */
function trace(points, { stroke, fill, width = 1, dash = [], closed = false }) {
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
  if (closed) pen.closePath();
  if (fill) {
    pen.fillStyle = fill;
    pen.fill();
  }
  if (stroke) {
    Object.assign(pen, { strokeStyle: stroke, lineWidth: width, lineJoin: "round" });
    pen.setLineDash(dash);
    pen.stroke();
  }
}

function disc([x, y], radius, fill) {
  const rim = Array.from({ length: 20 }, (_, index) => (index * Math.PI) / 10);
  const points = rim.map((angle) => [x + radius * Math.cos(angle), y + radius * Math.sin(angle)]);
  trace(points, { fill, stroke: INK, closed: true });
}

function write(text, x, y, textAlign) {
  Object.assign(pen, { font: "12px system-ui, sans-serif", fillStyle: INK, textAlign });
  pen.fillText(text, x, y);
}

/** Show the viewer, and call advance(seconds) and draw(width, height) while it plays in sight. */
function player(advance, draw) {
  const button = document.getElementById("play");
  let playing = false, inSight = true, request = 0, last = null;

  function paint() {
    const { clientWidth: width, clientHeight: height } = canvas, ratio = devicePixelRatio;
    if (!width) return;
    Object.assign(canvas, { width: width * ratio, height: height * ratio });
    pen.scale(ratio, ratio);
    draw(width, height);
  }
  function tick(now) {
    advance(Math.min((now - (last ?? now)) / 1000, 0.1));
    last = now;
    paint();
    request = requestAnimationFrame(tick);
  }
  function play(wanted) {
    playing = wanted;
    button.textContent = playing ? "Pause" : "Play";
    cancelAnimationFrame(request);
    last = null;
    if (playing && inSight) request = requestAnimationFrame(tick);
  }

  document.getElementById("viewer").hidden = false;
  button.addEventListener("click", () => play(!playing));
  new ResizeObserver(paint).observe(canvas);
  new IntersectionObserver((changes) => {
    inSight = changes.at(-1).isIntersecting;
    play(playing);
  }).observe(canvas);
  play(!matchMedia("(prefers-reduced-motion: reduce)").matches);
  return { paint, play };
}
