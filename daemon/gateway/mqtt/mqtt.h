/* Publishes frames and alarms to an MQTT broker. */
#pragma once

#include "sink.h"

extern const struct sink_type mqtt_sink;
