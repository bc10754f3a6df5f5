"""Job shops whose machines hold: whole lots are taken out, and put back where they cause no deadlock."""
