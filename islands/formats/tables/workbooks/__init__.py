"""From bytes to cells, and back: .xlsx, .xls, .ods, and tables held in memory."""
