"""The exported handout and slides, as a browser shows them."""

from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import nbformat
import pytest
from nbformat.v4 import new_markdown_cell
from playwright.sync_api import expect

from copula_lab.course.export import export
from copula_lab.course.files import chapters, originals

every_chapter = pytest.mark.parametrize("chapter", chapters(originals()), ids=lambda path: path.stem)
#: Slides are set in 26 px type on 1280 by 720; below this scale the back row could not read them.
SMALLEST_SCALE = 0.55
# Show each slide in turn and measure, on the screen, everything that is drawn on it.
MEASURE_SLIDES = """() => Reveal.getSlides().map(slide => {
  const {h, v} = Reveal.getIndices(slide);
  Reveal.slide(h, v);
  const sheet = slide.querySelector(".sheet"), range = document.createRange();
  range.selectNodeContents(sheet);
  const parts = [sheet, range, ...sheet.querySelectorAll("img, mjx-container > svg, table")];
  const boxes = parts.map(part => part.getBoundingClientRect());
  const onScreen = b => b.left >= 0 && b.top >= 0 && b.right <= innerWidth && b.bottom <= innerHeight;
  return {
    text: sheet.innerText.trim(),
    scale: Number(sheet.dataset.scale),
    fits: boxes[0].height > 0 && boxes.every(onScreen),
  };
})"""


@pytest.fixture(scope="module")
def material(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("material")
    export(originals(), folder, ["handout", "slides"])
    return folder


def show_slides(page, path):
    page.goto(path.as_uri())
    page.wait_for_selector(".reveal.ready")
    return page.evaluate(MEASURE_SLIDES)


def dead_links(page):
    dead = []
    for link in map(urlsplit, page.eval_on_selector_all("a[href]", "all => all.map(a => a.href)")):
        if link.scheme == "file" and not link.fragment.startswith("/"):
            try:
                with open(url2pathname(link.path), encoding="utf-8", errors="replace") as file:
                    text = unquote(file.read()) if link.fragment else ""
            except OSError:
                text = None
            if text is None or (link.fragment and f'id="{unquote(link.fragment)}"' not in text):
                dead.append(link.geturl())
    return dead


@pytest.mark.parametrize("contents", ["index.html", "slides.html"])
def test_the_contents_lead_to_every_chapter_and_back(material, online_page, contents):
    online_page.goto((material / contents).as_uri())
    assert online_page.locator("li a").count() == len(chapters(originals()))
    assert dead_links(online_page) == []
    online_page.get_by_role("link", name="Start here").click()
    online_page.get_by_role("link", name="Contents").first.click()
    expect(online_page).to_have_url((material / contents).as_uri())


@every_chapter
def test_handout(chapter, material, online_page, formula_faults):
    page, cells = online_page, nbformat.read(chapter, as_version=4).cells
    page.goto((material / f"{chapter.stem}.html").as_uri())
    page.evaluate("MathJax.startup.promise.then(() => {})")
    assert page.locator("mjx-container svg").count() > 0
    assert formula_faults(page) == []
    assert dead_links(page) == []
    figures = sum("image/png" in out.get("data", {}) for cell in cells for out in cell.get("outputs", []))
    widths = page.eval_on_selector_all(".jp-RenderedImage img", "all => all.map(image => image.naturalWidth)")
    assert len(widths) == figures and all(widths)
    folded = page.locator(".jp-CodeCell.celltag_solution, .celltag_solution p, .celltag_hint p")
    assert folded.count() >= 6
    assert not any(folded.evaluate_all("all => all.map(node => node.checkVisibility())"))
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


@every_chapter
def test_slides(chapter, material, online_page, formula_faults):
    slides = show_slides(online_page, material / f"{chapter.stem}.slides.html")
    assert len(slides) >= 8
    assert [slide["text"][:80] for slide in slides if not slide["fits"]] == []
    assert [(slide["scale"], slide["text"][:80]) for slide in slides if slide["scale"] < SMALLEST_SCALE] == []
    assert online_page.locator("mjx-container svg").count() > 0
    assert online_page.locator(".celltag_solution").count() == 0
    assert formula_faults(online_page) == []
    assert dead_links(online_page) == []


@pytest.mark.parametrize("screen", [(1024, 768), (1920, 1080)])
def test_overlong_slides_are_divided_or_shrunk(online_page, write_notebook, tmp_path, screen):
    def cell(text, kind):
        return new_markdown_cell(text, metadata={"slideshow": {"slide_type": kind}})

    write_notebook(
        tmp_path / "00_long.ipynb",
        cell("# One tall cell\n\n" + "A line.\n\n" * 60, "slide"),
        cell("$$" + "x + " * 90 + "x$$", "slide"),
        *[cell(f"Part {i}. " + "Some words. " * 40, "-" if i else "slide") for i in range(12)],
        cell("For the speaker", "notes"),
    )
    export(tmp_path, tmp_path / "out", ["slides"])
    online_page.set_viewport_size({"width": screen[0], "height": screen[1]})
    tall, wide, *parts = slides = show_slides(online_page, tmp_path / "out" / "00_long.slides.html")
    assert all(slide["fits"] for slide in slides)
    assert tall["scale"] < 0.5 and wide["scale"] < 0.5
    assert len(parts) > 1 and all(part["scale"] > 0.75 for part in parts)
    text = " ".join(part["text"] for part in parts)
    assert [int(rest.partition(".")[0]) for rest in text.split("Part ")[1:]] == list(range(12))
    assert "speaker" not in text


def test_without_a_network_slides_can_still_be_read(material, page):
    page.route(lambda url: url.startswith("https:"), lambda route: route.abort())
    page.goto((material / "00_start_here.slides.html").as_uri())
    expect(page.locator(".sheet").first).to_be_visible()
    expect(page.locator(".jp-RenderedImage img").first).to_be_visible()
