"""Run the studies of docs/findings.md, and copy their tables into that page."""

import re
import tempfile
import warnings
from pathlib import Path

import studwise

ROOT = Path(__file__).parents[1]
PAGE = ROOT / "docs/findings.md"
TABLE = re.compile(r"<!-- (\w+)/tables/(\w+)\.md -->\n.*?<!-- end -->", re.S)


def main(folder):
    page = PAGE.read_text("utf-8")
    for study in dict.fromkeys(study for study, _ in TABLE.findall(page)):
        studwise.run_study(ROOT / f"studies/{study}.yaml", folder / study)

    def renewed(match):
        file = f"{match[1]}/tables/{match[2]}.md"
        table = (folder / file).read_text("utf-8")
        block = f'<div class="study-table" markdown>\n\n{table}\n</div>'
        return f"<!-- {file} -->\n{block}\n<!-- end -->"

    PAGE.write_text(TABLE.sub(renewed, page), "utf-8", newline="\n")


if __name__ == "__main__":
    warnings.simplefilter("ignore", studwise.RangeWarning)
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
