// Package lifecycle makes every decision about a filing, and so holds the whole
// promise: each name is filed at most once, no application is lost track of, and
// no registered domain is deleted unless the configuration says so.
//
// It has no I/O and no clock. Its caller brings what is known and what the
// registry has answered, and gets back the next question or a decision:
//
//   - Read says what a filing's situation is.
//   - BeforeCreate says whether an earlier filing stands in the way of a create.
//   - BeforeUpdate says whether an update may be sent.
//   - Removal says what becomes of a filing that leaves the configuration.
//   - Roster says whether the resources of one plan get in each other's way.
//
// The registry is an unreliable witness, so two things are kept apart. Proof is
// its statement about our own application ID or transaction ID, or the user's
// word. Proof is kept. What follows from an absence, a sponsor, a registrant or a
// date is inference, and each reading makes it again.
package lifecycle
