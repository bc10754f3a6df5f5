"""From a plan and what has happened since to the instance that is left to solve."""
