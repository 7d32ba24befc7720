// The sley is a strip seen at a slant: deflection lifts it, and twist tilts it about its axis.
const SECONDS_PER_CYCLE = 2, MOST_CELLS = 600, BANDS = 8;
const RAMP = [[214, 234, 247], [86, 180, 233], [0, 114, 178], [8, 48, 107]];
const family = document.getElementById("family"), picker = document.getElementById("modes");
let set = data.sets[0], angle = 0;
let number = Math.max(set.modes.findIndex((mode) => Number(mode.hz) > 0), 0);

function shade(size) {
  const place = Math.min(size, 0.999) * (RAMP.length - 1), low = Math.floor(place);
  const blend = (value, channel) => value + (RAMP[low + 1][channel] - value) * (place - low);
  return `rgb(${RAMP[low].map(blend).map(Math.round)})`;
}

/** The displacement of sample i, at `across` from −1 (the near edge) to 1, with a peak of 1. */
function displacement(i, across) {
  const { deflection, twist } = set.modes[number];
  return (deflection?.[i] ?? 0) + across * (twist?.[i] ?? 0);
}

function sampleAt(x) {
  return set.x.findIndex((place) => place >= Math.min(x, 1) - 1e-5);
}

function drawBlade(blade, [x, top], ground, size) {
  if (blade.holds && !blade.rigid) {
    const coil = Array.from({ length: 10 }, (_, turn) => [
      x + (turn % 9 ? size * (turn % 2 ? 0.6 : -0.6) : 0),
      top + (ground - top) * (0.3 + 0.068 * turn),
    ]);
    trace([[x, top], ...coil, [x, ground]], { stroke: INK, width: 1.3 });
  } else {
    const style = blade.rigid ? { width: Math.min(3, size / 2) } : { dash: [4, 3] };
    trace([[x, top], [x, ground]], { stroke: INK, ...style });
  }
  trace([[x - size, ground], [x + size, ground]], { stroke: INK, width: 3 });
}

function drawStrip(spot, swing) {
  const last = set.x.length - 1, stride = Math.ceil(last / MOST_CELLS);
  const bands = set.modes[number].twist ? BANDS : 1;
  for (let band = bands - 1; band >= 0; band--) {
    const near = (2 * band) / bands - 1, far = near + 2 / bands;
    for (let i = 0; i < last; i += stride) {
      const j = Math.min(i + stride, last), fill = shade(Math.abs(displacement(i, (near + far) / 2)));
      const corners = [[i, near], [j, near], [j, far], [i, far]];
      trace(corners.map((corner) => spot(...corner, swing)), { fill, stroke: fill, closed: true });
    }
  }
}

function drawRuler(left, span, y) {
  const rough = (70 * data.length) / span, decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * [1, 2, 5, 10].find((multiple) => multiple * decade >= rough);
  trace([[left, y], [left + span, y]], { stroke: MUTED });
  for (let count = 0; count * step <= data.length * (1 + 1e-9); count++) {
    const x = left + (span * count * step) / data.length;
    trace([[x, y], [x, y + 4]], { stroke: MUTED });
    write(`${Number((count * step).toPrecision(6))} m`, x, y + 17, "center");
  }
}

function draw(width, height) {
  const slant = Math.min(0.028 * width, 22, (0.15 * width) / data.blades.length);
  const left = Math.max(slant + 6, 18), span = width - 2 * left;
  const depth = 0.075 * height * Math.min(1, 12 / data.blades.length);
  const level = 0.38 * height, ground = height - 32, swing = Math.cos(angle);
  const both = set.modes[number].twist && set.modes[number].deflection;
  const reach = height * (set.modes[number].twist ? (both ? 0.15 : 0.13) : 0.2);
  const spot = (i, across, scale) => [
    left + span * set.x[i] + slant * across,
    level - depth * across - reach * scale * displacement(i, across),
  ];
  const line = (across, scale) => set.x.map((_, i) => spot(i, across, scale));
  const outline = (scale) => [...line(-1, scale), ...line(1, scale).reverse()];
  const size = Math.min(12, span / (2.5 * data.blades.length));

  drawRuler(left, span, ground + 8);
  trace(outline(0), { stroke: MUTED, dash: [4, 4], closed: true });
  for (const blade of data.blades) drawBlade(blade, spot(sampleAt(blade.x), 0, swing), ground, size);
  drawStrip(spot, swing);
  trace(outline(swing), { stroke: INK, closed: true });
  for (const blade of data.blades) disc(spot(sampleAt(blade.x), 0, swing), size / 3.5, "white");
  for (const x of data.masses) disc(spot(sampleAt(x), 0, swing), 5, ORANGE);
}

function choose(index) {
  [number, angle] = [index, 0];
  [...picker.children].forEach((button, i) => button.setAttribute("aria-pressed", i === index));
  caption.textContent = [
    `${set.name}: mode ${index + 1}, ${set.modes[index].hz} Hz.`,
    "Slowed and exaggerated; darker parts move more.",
    data.masses.length ? "Orange dots are fitted masses." : "",
    data.blades.some((blade) => !blade.holds) ? "A dashed blade does not resist deflection." : "",
  ].join(" ").trim();
  paint();
}

function listModes() {
  set = data.sets[family.selectedIndex];
  const buttons = set.modes.map((mode, index) => {
    const button = document.createElement("button");
    button.textContent = `${mode.hz} Hz`;
    button.setAttribute("aria-label", `Mode ${index + 1}, ${mode.hz} Hz`);
    button.addEventListener("click", () => choose(index));
    return button;
  });
  picker.replaceChildren(...buttons);
  choose(Math.min(number, buttons.length - 1));
}

const { paint } = player((seconds) => (angle += (2 * Math.PI * seconds) / SECONDS_PER_CYCLE), draw);
family.append(...data.sets.map(({ name }) => new Option(name)));
family.addEventListener("change", listModes);
listModes();
