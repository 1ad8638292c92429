#include "support/live_policies.h"

#include "policy/registry.h"

const char *live_policy(int index)
{
    const struct upager_policy *policy;
    for (size_t i = 0; (policy = policy_builtin(i)); i++)
        if (!(policy->flags & UPAGER_POLICY_NEEDS_FUTURE) && index-- == 0)
            return policy->name;
    return NULL;
}

int live_policy_count(void)
{
    int count = 0;
    while (live_policy(count))
        count++;
    return count;
}
