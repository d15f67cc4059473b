"""A sitting afterwards: charts, the trend, the report page and its table."""
