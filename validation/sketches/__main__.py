from ssi.report.files import OutputFolder
from validation.page import replace_section
from validation.sketches.keys import undrawn_tables
from validation.sketches.pictures import FOLDER, pictures

for name, text in pictures().items():
    OutputFolder(FOLDER).write(name, text)
replace_section("undrawn", undrawn_tables(), "sketches.md")
