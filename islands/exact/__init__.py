"""The exact mixed-integer model, solved by HiGHS."""
