"""The `islands` command."""

from islands.commands.group import group


def main() -> None:
    group(prog_name="islands")


if __name__ == "__main__":
    main()
