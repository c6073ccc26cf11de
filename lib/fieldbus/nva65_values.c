#include <math.h>
#include <stdio.h>

#include "fieldbus/nva65.h"

#define RAW_DIGITS_PER_G 4096

bool nva65_is_on(const struct nva65_codes *codes, size_t filter)
{
	return nva65_code(codes, filter, NVA65_SOURCE) != NVA65_NO_SOURCE &&
	       nva65_code(codes, filter, NVA65_MEASURE) != NVA65_OFF;
}

static bool has_one_axis(const struct nva65_codes *codes, size_t filter)
{
	return nva65_code(codes, filter, NVA65_SOURCE) != NVA65_XY;
}

int32_t nva65_signed_value(const struct nva65_codes *codes, size_t filter, uint16_t value)
{
	bool is_instant = nva65_code(codes, filter, NVA65_MEASURE) == NVA65_INSTANT;

	return is_instant && has_one_axis(codes, filter) ? (int16_t)value : value;
}

struct nva65_reading nva65_scale(const struct nva65_codes *codes, size_t filter, int32_t digits)
{
	double resolution = codes->of[NVA65_RESOLUTION_SETTING];
	bool is_raw = nva65_code(codes, filter, NVA65_SOURCE) >= NVA65_RAW_X;

	/* The data sheet calls raw data unscaled, and yet divides every output by the resolution.
	 */
	if (!nva65_is_on(codes, filter) || (is_raw && resolution != RAW_DIGITS_PER_G))
		return (struct nva65_reading){ NAN };
	return (struct nva65_reading){
		.g = digits / resolution,
		.is_clipped = abs(digits) >= (has_one_axis(codes, filter) ? INT16_MAX : UINT16_MAX),
	};
}

void nva65_unpack_pdo(const struct canopen_frame *pdo, struct nva65_sample samples[NVA65_FILTERS])
{
	for (size_t i = 0; i < NVA65_FILTERS - NVA65_FIRST_IN_PDO; i++)
		samples[NVA65_FIRST_IN_PDO + i].value =
			(uint16_t)canopen_number(pdo->data + 2 * i, 2);
}

const char *nva65_fault_text(uint32_t faults)
{
	if (faults & 0x8000)
		return "its sensing element has failed";
	if (faults & 0x2000)
		return "its EEPROM has a wrong checksum";
	if (faults & 0x0800)
		return "its controller has an internal error";
	return "it has an unknown fault";
}

const char *nva65_emergency_text(const struct canopen_emergency *emergency)
{
	switch (emergency->code) {
	case 0xffff:
		return nva65_fault_text(emergency->detail);
	case 0x8110:
		return "it lost a frame";
	case 0x8120:
		return "it became error-passive";
	case 0x8140:
		return "it came back from bus-off";
	default:
		return "it sent an unknown emergency code";
	}
}

void nva65_version_text(uint16_t version, char text[8])
{
	snprintf(text, 8, "%x.%02x", version >> 8, version & 0xff);
}
