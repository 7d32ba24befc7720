const SECONDS_PER_CYCLE = 5, MARGIN = 28;
const slider = document.getElementById("shaft"), steps = data.shaft.length;
const spots = [
  ...data.points.flatMap((point) => point.path),
  ...data.sliders.flatMap((each) => each.guide.flat()),
];
const [low, high] = [Math.min, Math.max].map((extreme) =>
  [0, 1].map((axis) => spots.reduce((found, spot) => extreme(found, spot[axis]), spots[0][axis])),
);
let progress = 0;

/** A motion that does not repeat runs to its end and back. */
function advance(seconds) {
  const period = data.periodic ? steps : 2 * (steps - 1);
  const change = ((data.backward ? -seconds : seconds) * steps) / SECONDS_PER_CYCLE;
  progress = (progress + change + period) % period;
  slider.value = Math.floor(progress < steps ? progress : period - progress);
}

function drawBlock([x, y], [[x0, y0], [x1, y1]]) {
  pen.save();
  pen.translate(x, y);
  pen.rotate(Math.atan2(y1 - y0, x1 - x0));
  trace([[-12, -7], [12, -7], [12, 7], [-12, 7]], { fill: "white", stroke: INK, closed: true });
  pen.restore();
}

function draw(width, height) {
  const step = slider.valueAsNumber, [wide, tall] = high.map((end, axis) => end - low[axis]);
  const scale = Math.min((width - 2 * MARGIN) / wide, (height - 2 * MARGIN) / tall, 1e6);
  const place = ([x, y]) => [
    width / 2 + scale * (x - low[0] - wide / 2),
    height / 2 - scale * (y - low[1] - tall / 2),
  ];
  const at = data.points.map((point) => place(point.path[step]));

  data.points.forEach(({ fixed, path }, index) => {
    const [x, y] = at[index];
    if (fixed) trace([[x, y], [x - 8, y + 14], [x + 8, y + 14]], { fill: MUTED, closed: true });
    else trace(path.map(place), { stroke: "#009e7399", closed: data.periodic });
  });
  for (const { guide } of data.sliders) trace(guide[step].map(place), { stroke: MUTED, width: 2 });
  for (const { crank, points } of data.bodies) {
    const stroke = crank ? ORANGE : BLUE;
    trace(points.map((i) => at[i]), { stroke, fill: `${stroke}22`, width: 3, closed: true });
  }
  for (const { point, guide } of data.sliders) drawBlock(at[point], guide[step].map(place));
  data.points.forEach(({ name, fixed }, index) => {
    const [x, y] = at[index];
    disc([x, y], 3.5, "white");
    if (fixed) write(name, x, y + 27, "center");
    else write(name, x + 8, y - 8, "left");
  });
  const position = data.shaft[step].toFixed(1);
  caption.textContent = data.linear
    ? `Input travel ${position} mm. Drag the slider to move it.`
    : `Shaft angle ${position}°. Drag the slider to turn it.`;
}

slider.max = steps - 1;
const { paint, play } = player(advance, draw);
slider.addEventListener("input", () => {
  progress = slider.valueAsNumber;
  play(false);
  paint();
});
