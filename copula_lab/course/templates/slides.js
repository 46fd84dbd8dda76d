// Make every slide fit before the show starts: carry cells over to a new slide, then shrink what is left.
const WIDTH = 1280, HEIGHT = 720;
const COMFORTABLE = 0.8; // a slide that would have to shrink further is divided, if it has several cells

function newSheet(slide, cells) {
  const sheet = Object.assign(document.createElement("div"), { className: "sheet" });
  sheet.append(...cells);
  slide.append(sheet);
  return sheet;
}

// A shrunken sheet is laid out wider, so that its text still fills the slide from side to side.
function fitsAt(sheet, scale) {
  sheet.style.width = `${WIDTH / scale}px`;
  return sheet.scrollHeight * scale <= HEIGHT && sheet.scrollWidth <= WIDTH / scale + 1;
}

function shrink(sheet) {
  let scale = 1;
  while (!fitsAt(sheet, scale) && scale > 0.02) scale *= 0.96;
  sheet.style.transform = `scale(${scale})`;
  sheet.dataset.scale = scale;
}

function fit(slide, cells) {
  const sheet = newSheet(slide, cells), carried = [];
  const crowded = () => !fitsAt(sheet, COMFORTABLE) && sheet.scrollHeight * COMFORTABLE > HEIGHT;
  // A heading stays with the cell after it.
  const aboveLast = () => sheet.lastElementChild.offsetTop - sheet.firstElementChild.offsetTop;
  while (crowded() && aboveLast() > HEIGHT / 8) carried.unshift(sheet.removeChild(sheet.lastElementChild));
  shrink(sheet);
  sheet.addEventListener("toggle", () => shrink(sheet), true);
  slide.style.height = `${HEIGHT}px`;
  if (carried.length) fit(slide.insertAdjacentElement("afterend", document.createElement("section")), carried);
}

addEventListener("load", async () => {
  await MathJax.startup?.promise;
  for (const slide of document.querySelectorAll("section > section")) {
    slide.append(...slide.querySelectorAll("aside.notes"));
    fit(slide, slide.querySelectorAll(":scope > :not(aside)"));
  }
  if (!window.Reveal) return; // no network: the slides stay one below the other
  document.getElementById("deck").className = "reveal";
  await Reveal.initialize({
    width: WIDTH,
    height: HEIGHT,
    margin: 0.08,
    center: false,
    hash: true,
    navigationMode: "linear",
    slideNumber: "c/t",
    transition: "none",
    scrollActivationWidth: null,
  });
});
