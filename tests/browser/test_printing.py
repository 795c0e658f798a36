from ssi import design_culvert
from ssi.report.html import render_html
from ssi.report.package import package
from tests.report.test_package import PROJECT, pipe

MARGINS = """() => [...document.styleSheets[0].cssRules]
  .filter(rule => rule instanceof CSSPageRule).flatMap(rule => [...rule.cssRules])
  .map(box => [box.name, box.style.content.includes("counter(pages)")])"""


def test_the_browser_keeps_the_page_margins_that_number_the_pages(page, tmp_path):
    report = tmp_path / "report.html"
    design = design_culvert(pipe(project=PROJECT, by="AB"))
    report.write_text(render_html(package(design)), encoding="utf-8")
    page.goto(report.as_uri())
    assert dict(page.evaluate(MARGINS)) == {
        "bottom-right": True,
        "top-left": False,
        "top-right": False,
        "bottom-left": False,
    }
