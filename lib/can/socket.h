/* A raw SocketCAN socket that never blocks. Errors are negative, and can_strerror() words them. */
#pragma once

#include "base/macros.h"
#include "fieldbus/canopen.h"

#define CAN_MAX_FILTERS 8

/* Returns a descriptor that hears every frame but its own. */
MUST_CHECK int can_open(const char *interface);
MUST_CHECK int can_listen_only_to(int fd, const uint16_t *ids, size_t count);

/* -ENOBUFS while the interface's queue is full. */
MUST_CHECK int can_send(int fd, const struct canopen_frame *frame);

/* 1 for a frame, and 0 if none waits. */
MUST_CHECK int can_receive(int fd, struct canopen_frame *ret);

const char *can_strerror(int error);
