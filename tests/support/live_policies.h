/* The built-in policies that can page a real program. */
#ifndef SUPPORT_LIVE_POLICIES_H
#define SUPPORT_LIVE_POLICIES_H

const char *live_policy(int index); /* its name; NULL past the last */
int live_policy_count(void);

#endif
