#include "serial/serial.h"

#include <errno.h>
#include <fcntl.h>
#include <linux/serial.h>
#include <math.h>
#include <poll.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <termios.h>

#include "base/clock.h"

const double serial_baud_rates[] = {
	9600, 19200, 38400, 57600, 115200, 230400, 460800, 921600, NAN
};
static const speed_t speeds[] = {
	B9600, B19200, B38400, B57600, B115200, B230400, B460800, B921600
};

int serial_set_baud(int fd, int baud)
{
	struct termios mode;
	size_t place = 0;

	while (place < ARRAY_SIZE(speeds) && serial_baud_rates[place] != baud)
		place++;
	if (place == ARRAY_SIZE(speeds))
		return -EINVAL;
	if (tcgetattr(fd, &mode) < 0)
		return -errno;

	cfmakeraw(&mode);
	/* A byte with a framing error is dropped, since a missing byte shows and a wrong one not.
	 */
	mode.c_iflag = IGNBRK | IGNPAR | INPCK;
	mode.c_cflag = CS8 | CREAD | CLOCAL;
	cfsetspeed(&mode, speeds[place]);
	if (tcsetattr(fd, TCSANOW, &mode) < 0 || tcgetattr(fd, &mode) < 0)
		return -errno;
	if (cfgetospeed(&mode) != speeds[place])
		return -EINVAL;
	return tcflush(fd, TCIFLUSH) < 0 ? -errno : 0;
}

/* Many USB adapters hold bytes back for 16 ms otherwise. Not every port has the setting. */
static void ask_for_low_latency(int fd)
{
	struct serial_struct port;

	if (ioctl(fd, TIOCGSERIAL, &port) < 0)
		return;
	port.flags |= ASYNC_LOW_LATENCY;
	ioctl(fd, TIOCSSERIAL, &port);
}

static int claim(int fd, int baud)
{
	if (!isatty(fd))
		return -ENOTTY;
	if (flock(fd, LOCK_EX | LOCK_NB) < 0)
		return errno == EWOULDBLOCK ? -EBUSY : -errno;
	ask_for_low_latency(fd);
	return serial_set_baud(fd, baud);
}

int serial_open(const char *path, int baud)
{
	int fd = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);

	if (fd < 0)
		return -errno;

	int error = claim(fd, baud);

	if (error == 0)
		return fd;
	close(fd);
	return error;
}

const char *serial_strerror(int error)
{
	switch (-error) {
	case ENOENT:
		return "there is no such port: check its name, and that the adapter is plugged in";
	case EACCES:
		return "permission denied: the user has to be in the port's group, usually dialout";
	case ENOTTY:
	case EISDIR:
		return "it is not a serial port";
	case EBUSY:
		return "another program has the port open";
	case EINVAL:
		return "the port cannot run at this baud rate";
	case EIO:
	case ENXIO:
	case ENODEV:
		return "the port is gone: check that the adapter is plugged in";
	case ENOBUFS:
		return "the port does not send what it is given";
	default:
		return strerror(-error);
	}
}

int serial_write(int fd, const uint8_t *bytes, size_t size)
{
	ssize_t written = write(fd, bytes, size);

	if (written < 0 && errno != EAGAIN)
		return -errno;
	return written == (ssize_t)size ? 0 : -ENOBUFS;
}

ssize_t serial_read(int fd, int stop_fd, uint8_t *bytes, size_t room, int64_t deadline_ns)
{
	for (;;) {
		struct pollfd fds[] = { { fd, POLLIN }, { stop_fd, POLLIN } };
		int64_t left_ns = deadline_ns - monotonic_ns();
		struct timespec timeout = timespec_from_ns(left_ns > 0 ? left_ns : 0);
		int ready = ppoll(fds, ARRAY_SIZE(fds), &timeout, NULL);

		if (ready == 0)
			return 0;
		if (fds[1].revents)
			return -ECANCELED;

		ssize_t size = ready < 0 ? -1 : read(fd, bytes, room);

		if (size >= 0)
			return size > 0 ? size : -EIO;
		if (errno != EAGAIN && errno != EINTR)
			return -errno;
		if (fds[0].revents & (POLLHUP | POLLERR))
			return -EIO;
	}
}
