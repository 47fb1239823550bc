package sandbox

// Hooks are called on a session's goroutine, with no lock held, for each
// command. They may block, and may call any method of the Registry but Close.
type Hooks struct {
	Before func(Command) // the command is logged, and nothing else is done yet
	After  func(Command) // the command is dealt with, and its reply is not sent yet
}

// SetHooks replaces the hooks.
func (r *Registry) SetHooks(hooks Hooks) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.hooks = hooks
}
