"""The search engines and the recipes that configure them. Nothing here knows of Ray."""
