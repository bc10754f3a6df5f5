"""`python -m tests.without_posix ARGUMENTS` is the command, with what Windows lacks taken out of Python."""

import os
import runpy
import signal
import sys

MODULES = "fcntl resource pwd grp termios tty pty syslog readline ray"
FROM_OS = """sysconf getuid geteuid getgid getegid sched_getaffinity sched_setaffinity fork forkpty setsid
killpg getpgid getpgrp setpgid getloadavg nice fchmod fchown chown mkfifo pathconf statvfs fdatasync
wait wait4 lockf pread pwrite O_DIRECTORY O_NOFOLLOW O_NONBLOCK O_CLOEXEC"""
FROM_SIGNAL = """SIGKILL SIGHUP SIGALRM SIGUSR1 SIGUSR2 SIGPIPE SIGCHLD SIGQUIT SIGSTOP alarm setitimer pause
pthread_sigmask pthread_kill siginterrupt"""


def hide():
    sys.modules.update(dict.fromkeys(MODULES.split()))
    for module, names in (os, FROM_OS), (signal, FROM_SIGNAL):
        for name in names.split():
            vars(module).pop(name, None)


if __name__ == "__main__":
    hide()
    runpy.run_module("islands", run_name="__main__")
