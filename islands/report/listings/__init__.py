"""Tables about a plan, made once for the page, the PDF and the workbook."""
