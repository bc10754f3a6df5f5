"""From a cell to a value: numbers, times, dates, days, hours and names."""
