#include "can/socket.h"

#include <errno.h>
#include <linux/can.h>
#include <linux/can/error.h>
#include <linux/can/raw.h>
#include <net/if.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>

static int attach(int fd, const char *interface, unsigned int index)
{
	const struct sockaddr_can address = { .can_family = AF_CAN, .can_ifindex = (int)index };
	const can_err_mask_t errors = CAN_ERR_BUSOFF;
	struct ifreq request = {};

	if (bind(fd, (const struct sockaddr *)&address, sizeof(address)) < 0)
		return errno == ENODEV ? -EMEDIUMTYPE : -errno;
	snprintf(request.ifr_name, sizeof(request.ifr_name), "%s", interface);
	if (setsockopt(fd, SOL_CAN_RAW, CAN_RAW_ERR_FILTER, &errors, sizeof(errors)) < 0 ||
	    ioctl(fd, SIOCGIFFLAGS, &request) < 0)
		return -errno;
	if (!(request.ifr_flags & IFF_UP))
		return -ENETDOWN;

	/* A controller that is bus-off has no carrier. */
	return request.ifr_flags & IFF_RUNNING ? 0 : -ENOLINK;
}

int can_open(const char *interface)
{
	unsigned int index = if_nametoindex(interface);

	if (index == 0)
		return -errno;

	int fd = socket(AF_CAN, SOCK_RAW | SOCK_CLOEXEC | SOCK_NONBLOCK, CAN_RAW);

	if (fd < 0)
		return -errno;

	int error = attach(fd, interface, index);

	if (error < 0)
		close(fd);
	return error < 0 ? error : fd;
}

int can_listen_only_to(int fd, const uint16_t *ids, size_t count)
{
	struct can_filter filters[CAN_MAX_FILTERS];
	socklen_t size = (socklen_t)(count * sizeof(filters[0]));

	if (count > CAN_MAX_FILTERS)
		return -E2BIG;
	for (size_t i = 0; i < count; i++)
		filters[i] =
			(struct can_filter){ ids[i], CAN_SFF_MASK | CAN_EFF_FLAG | CAN_RTR_FLAG };
	return setsockopt(fd, SOL_CAN_RAW, CAN_RAW_FILTER, filters, size) < 0 ? -errno : 0;
}

int can_send(int fd, const struct canopen_frame *frame)
{
	struct can_frame raw = { .can_id = frame->id, .can_dlc = frame->length };

	memcpy(raw.data, frame->data, sizeof(raw.data));
	if (write(fd, &raw, sizeof(raw)) >= 0)
		return 0;
	return errno == EAGAIN ? -ENOBUFS : -errno;
}

int can_receive(int fd, struct canopen_frame *ret)
{
	struct can_frame raw;

	do {
		if (read(fd, &raw, sizeof(raw)) < 0)
			return errno == EAGAIN ? 0 : -errno;
		if ((raw.can_id & CAN_ERR_FLAG) && (raw.can_id & CAN_ERR_BUSOFF))
			return -ENOLINK;
	} while (raw.can_id > CAN_SFF_MASK);

	*ret = (struct canopen_frame){ .id = (uint16_t)raw.can_id, .length = raw.can_dlc };
	memcpy(ret->data, raw.data, sizeof(ret->data));
	return 1;
}

const char *can_strerror(int error)
{
	switch (-error) {
	case ENODEV:
	case ENXIO:
		return "there is no such interface: `ip link show type can` lists them";
	case EMEDIUMTYPE:
		return "it is not a CAN interface";
	case EAFNOSUPPORT:
	case EPROTONOSUPPORT:
		return "the kernel has no CAN sockets: load the module can-raw";
	case ENETDOWN:
		return "the interface is down: set it up with `ip link`";
	case ENOLINK:
		return "the controller is bus-off: check the bit rate and the termination, and "
		       "give "
		       "the interface a restart-ms";
	case ENOBUFS:
		return "nothing on the bus takes a frame: check the cable and the bit rate";
	default:
		return strerror(-error);
	}
}
