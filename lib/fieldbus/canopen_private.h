#pragma once

#include "fieldbus/canopen.h"

/* Both take a frame of 8 bytes. */
void canopen_take_reply(struct canopen_node *node, const uint8_t *data, int64_t now_ns);
void canopen_overhear_request(struct canopen_node *node, const uint8_t *data);

void canopen_drop_transfer(struct canopen_node *node, int result);
