// A pseudo-terminal that outlasts its clients.
#pragma once

#include <fcntl.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>

class Terminal {
public:
    // The client's end stays open here too, or its last close would hang the line up.
    Terminal() {
        termios mode;
        if ((near_ = posix_openpt(O_RDWR | O_NOCTTY)) < 0 || grantpt(near_) || unlockpt(near_) || !path()) fail();
        if ((far_ = open(path(), O_RDWR | O_NOCTTY)) < 0 || tcgetattr(far_, &mode)) fail();
        cfmakeraw(&mode);
        if (tcsetattr(far_, TCSANOW, &mode) || fcntl(near_, F_SETFL, O_NONBLOCK)) fail();
    }

    const char* path() const { return ptsname(near_); }
    int descriptor() const { return near_; }

    // A client that was killed has not given up its exclusive use.
    void admit_clients() const { ioctl(far_, TIOCNXCL); }

private:
    [[noreturn]] static void fail() {
        std::perror("cannot make a pseudo-terminal");
        std::exit(1);
    }

    int near_, far_;
};
