package registry

import (
	"errors"
	"strconv"

	"github.com/launchphase/terraform-provider-epp/internal/problem"
)

func explainPending(subject string, write Write) problem.List {
	var warnings problem.List
	warnings.Warn("", "Update is pending", "The registry has accepted an update of %s, and has not carried it out yet%s. It is not sent again.%s",
		subject, write.reference(), write.adviceOnAuthInfo())
	return warnings
}

func explainNotCarriedOut(subject string, field Field, write Write) problem.List {
	var warnings problem.List
	warnings.Warn(string(field), "Pending update was not carried out", "The update of %s is no longer pending%s, and %s is not as it was sent. The next apply sends it once more.%s",
		subject, write.reference(), field, write.adviceOnAuthInfo())
	return warnings
}

func (w Write) adviceOnAuthInfo() string {
	if !w.HasAuthInfo {
		return ""
	}
	return " No plan can see whether the new auth info has taken effect. If the registry rejects the update, raise auth_info_wo_version again."
}

func (w Write) reference() string {
	if w.ServerTransactionID == "" {
		return ""
	}
	return " (server transaction ID " + w.ServerTransactionID + ")"
}

func explainVariance(subject string, field Field, variance Variance) problem.List {
	var warnings problem.List
	warnings.Warn(string(field), "Registry stored "+string(field)+" otherwise", "For %s, %s was sent as %s, and the registry shows %s. "+
		"It is not sent again, and plans stay clean until either side changes. If the difference matters, ask the registry.",
		subject, field, quoted(variance.Wanted), quoted(variance.Stored))
	return warnings
}

func quoted(text string) string {
	if text == "" {
		return "none"
	}
	return strconv.Quote(text)
}

var (
	errUpdateMustWait  = errors.New("the registry has yet to carry out an earlier update, and takes no other until then; apply again once it has")
	errUnlockIsPending = errors.New("the registry has yet to take off " + updateLock + ", which must come first; apply again once it has, and the lock is put back afterwards")
)
