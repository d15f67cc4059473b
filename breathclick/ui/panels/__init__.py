"""Parts that pages, the first start and the calibration window are put together from."""
