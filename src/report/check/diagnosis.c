/*
 * Tries every slip alone. If none gives all of the answer, the one that gets furthest is kept and
 * the others are tried on top of it.
 */
#include "report/check/diagnosis.h"

#include <string.h>

/* A slip that gets fewer lines further than this may well have done so by chance. */
enum {
    LINES_TO_CONVINCE = 3
};

/* A slip that names the policy outright adds nothing to one that says how it came about. */
static bool repeats(const struct diagnosis *diagnosis, const struct slip *slip)
{
    for (size_t i = 0; i < diagnosis->count && !diagnosis->until_line; i++)
        if (slip->instead && diagnosis->slips[i]->instead &&
            strcmp(slip->instead, diagnosis->slips[i]->instead) == 0)
            return true;
    return false;
}

/* Finds the slips that give all of the answer, or else the one that gets furthest past `reach`. */
static int search(const struct report *report, const struct slip *kept, struct span answer,
                  struct difference *reach, struct diagnosis *found, struct error *err)
{
    const size_t convincing = reach->agreed + LINES_TO_CONVINCE;
    *found = (struct diagnosis){0};
    for (const struct slip *slip = slips; slip->words && found->count < SLIPS_NAMED; slip++) {
        struct difference result = {.found = true};
        if (slip == kept || !slip_suits(slip, report->kind) || repeats(found, slip))
            continue;
        const int status = try_slip(report, kept, slip, answer, &result, err);
        if (status < 0)
            return status;

        if (!result.found) {
            if (found->until_line)
                *found = (struct diagnosis){0};
            found->slips[found->count++] = slip;
            *reach = result;
        } else if (reach->found && result.agreed > reach->agreed && result.agreed >= convincing) {
            *found = (struct diagnosis){{slip}, 1, .until_line = result.line};
            *reach = result;
        }
    }
    return 0;
}

int diagnose(const struct report *report, struct span answer, const struct difference *first,
             struct diagnosis *diagnosis, struct error *err)
{
    struct difference reach = *first;
    struct diagnosis second;
    int status = search(report, NULL, answer, &reach, diagnosis, err);
    if (status < 0 || !diagnosis->until_line)
        return status;

    status = search(report, diagnosis->slips[0], answer, &reach, &second, err);
    if (status == 0 && second.count > 0)
        *diagnosis =
            (struct diagnosis){{diagnosis->slips[0], second.slips[0]}, 2, true, second.until_line};
    return status;
}
