#include "can/nva65_link.h"

#include <errno.h>

#include "base/clock.h"

#define ERROR_REGISTER CANOPEN_OBJECT(0x1001, 0)
#define STORE CANOPEN_OBJECT(0x1010, 1)
#define RESTORE CANOPEN_OBJECT(0x1011, 1)
#define IDENTITY(subindex) CANOPEN_OBJECT(0x1018, subindex)
#define FAULTS CANOPEN_OBJECT(0x6503, 0)

#define SENSOR_ERROR 0x80 /* in the error register */
#define MEMORY_TIME_NS (2 * NS_PER_S)

/* Not by the device type, for which the data sheet has three values. */
int nva65_identify(struct can_link *link, struct nva65_identity *ret)
{
	*ret = (struct nva65_identity){};

	int error = can_link_read(link, IDENTITY(1), 4, &ret->vendor);

	if (error < 0)
		return error;

	/* Other devices need not have a product code. */
	error = can_link_read(link, IDENTITY(2), 4, &ret->product);
	if (error < 0 && error != -EREMOTEIO)
		return error;
	if (ret->vendor != NVA65_VENDOR || ret->product != NVA65_PRODUCT)
		return can_link_fail(link, -EMEDIUMTYPE,
				     "it is not an NVA65, but product 0x%x of vendor 0x%x",
				     ret->product, ret->vendor);
	error = can_link_read(link, IDENTITY(3), 4, &ret->revision);

	/* An interface sends the requests that it has queued once the node is back. */
	link->node.surplus_replies = 0;
	return error < 0 ? error : can_link_read(link, IDENTITY(4), 4, &ret->serial);
}

int nva65_check_health(struct can_link *link)
{
	uint32_t errors = 0;
	uint32_t faults = 0;
	int error = can_link_read(link, ERROR_REGISTER, 1, &errors);

	if (error == 0)
		error = can_link_read(link, FAULTS, 2, &faults);
	if (error < 0 || (faults == 0 && !(errors & SENSOR_ERROR)))
		return error;
	return can_link_fail(link, -EIO, "%s (0x%04x): reset it, and replace it if that stays",
			     nva65_fault_text(faults), faults);
}

int nva65_read_codes(struct can_link *link, struct nva65_codes *ret)
{
	for (size_t i = 0; i < NVA65_SETTINGS; i++) {
		struct nva65_setting setting = nva65_setting(i);
		bool gives_meaning = setting.words || setting.kind == NVA65_RESOLUTION;
		int error = can_link_read(link, setting.object, setting.size, &ret->of[i]);

		if (error < 0)
			return error;
		if (gives_meaning && (ret->of[i] < setting.min || ret->of[i] > setting.max))
			return can_link_fail(link, -ERANGE, "its %s is %u, and not within %u to %u",
					     setting.name, ret->of[i], setting.min, setting.max);
	}
	return can_link_check_alone(link);
}

static int verify(struct can_link *link, size_t place, uint32_t wanted)
{
	struct nva65_setting setting = nva65_setting(place);
	uint32_t code = 0;
	int error = can_link_read(link, setting.object, setting.size, &code);

	if (error < 0 || code == wanted)
		return error;
	return can_link_fail(link, -EIO, "its %s reads %u after %u was written", setting.name, code,
			     wanted);
}

int nva65_write_codes(struct can_link *link, const struct nva65_codes *from,
		      const struct nva65_codes *to)
{
	struct nva65_write writes[NVA65_MAX_WRITES];
	size_t count = nva65_list_writes(from, to, writes);
	int error = 0;

	for (size_t i = 0; error == 0 && i < count; i++)
		error = can_link_write(link, writes[i].object, writes[i].code, writes[i].size);
	for (size_t i = 0; error == 0 && i < NVA65_SETTINGS; i++) {
		if (from->of[i] != to->of[i])
			error = verify(link, i, to->of[i]);
	}
	return error;
}

static int read_word(struct can_link *link, uint32_t object, uint16_t *ret)
{
	uint32_t number = 0;
	int error = can_link_read(link, object, 2, &number);

	*ret = (uint16_t)number;
	return error;
}

int nva65_read_samples(struct can_link *link, const struct nva65_codes *codes, bool for_pdo,
		       struct nva65_sample ret[NVA65_FILTERS])
{
	int error = 0;

	for (size_t i = 0; error == 0 && i < NVA65_FILTERS; i++) {
		ret[i] = (struct nva65_sample){};
		if (!nva65_is_on(codes, i))
			continue;
		if (!for_pdo || i < NVA65_FIRST_IN_PDO)
			error = read_word(link, NVA65_VALUE_OBJECT(i), &ret[i].value);
		if (error == 0)
			error = read_word(link, NVA65_RMS_OBJECT(i), &ret[i].rms);
		if (error == 0)
			error = read_word(link, NVA65_PEAK_OBJECT(i), &ret[i].peak);
	}
	return error;
}

int nva65_clear_peak(struct can_link *link, size_t filter)
{
	return can_link_write(link, NVA65_PEAK_OBJECT(filter), 0, 2);
}

static int use_memory(struct can_link *link, uint32_t object, const char *password)
{
	link->node.timeout_ns += MEMORY_TIME_NS;

	int error = can_link_write(link, object, canopen_number((const uint8_t *)password, 4), 4);

	link->node.timeout_ns -= MEMORY_TIME_NS;
	return error;
}

int nva65_save(struct can_link *link)
{
	return use_memory(link, STORE, "save");
}

int nva65_load_defaults(struct can_link *link)
{
	return use_memory(link, RESTORE, "load");
}
