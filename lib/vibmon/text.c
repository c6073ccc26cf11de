/* The library's words for flags and errors. */
#include <errno.h>

#include "base/macros.h"
#include "base/name.h"
#include "segment/names.h"

static const struct {
	int error;
	const char *text;
} error_texts[] = {
	{ ENOENT, "vibmond is not running under this instance name; start it" },
	{ EPERM, "the segment in /dev/shm is not trusted: it must belong to root, to vibmon or to "
		 "you, and nobody else may be able to write it" },
	{ EBADMSG, "the segment in /dev/shm is damaged; restart vibmond" },
	{ EPROTONOSUPPORT, "the segment has a format that this libvibmon lacks; upgrade it" },
	{ ENXIO, "there is nothing of that name; `vibmonctl get` lists groups and points" },
	{ EAGAIN, "no whole copy of the record could be had; read again" },
	{ ENODATA, "only a channel has waveforms and spectra, and only one with a bearing has a "
		   "diagnosis" },
	{ ETIMEDOUT, "vibmond did not answer in time; see `vibmonctl status`" },
	{ EACCES, "commands are open to root and the group vibmon; join it, and log in again" },
	{ ECONNREFUSED, "vibmond does not take commands because it is not running; start it" },
	{ EINVAL, "an argument is not valid; a name has " NAME_RULE },
	{ EMSGSIZE, "a command has at most 4095 bytes" },
};

const char *vibmon_flag_name(uint32_t flag)
{
	return flag_name(flag);
}

const char *vibmon_bearing_fault_name(uint32_t fault)
{
	static const char *const names[] = {
		[VIBMON_FAULT_NONE] = "none",   [VIBMON_FAULT_OUTER] = "outer",
		[VIBMON_FAULT_INNER] = "inner", [VIBMON_FAULT_BALL] = "ball",
		[VIBMON_FAULT_CAGE] = "cage",
	};

	return fault < ARRAY_SIZE(names) ? names[fault] : NULL;
}

const char *vibmon_diagnosis_reason_name(uint32_t reason)
{
	static const char *const names[] = {
		[VIBMON_REASON_INCONCLUSIVE] = "inconclusive",
		[VIBMON_REASON_EVIDENCE] = "evidence",
		[VIBMON_REASON_NO_EVIDENCE] = "no_evidence",
		[VIBMON_REASON_STOPPED] = "stopped",
		[VIBMON_REASON_NO_SPEED] = "no_speed",
	};

	return reason < ARRAY_SIZE(names) ? names[reason] : NULL;
}

const char *vibmon_strerror(int error)
{
	int number = abs(error);

	for (size_t i = 0; i < ARRAY_SIZE(error_texts); i++) {
		if (error_texts[i].error == number)
			return error_texts[i].text;
	}

	const char *text = strerrordesc_np(number);

	return text ? text : "unknown error";
}

const char *vibmon_version(void)
{
	return VIBMON_VERSION;
}
