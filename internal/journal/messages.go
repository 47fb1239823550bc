package journal

import (
	"fmt"
)

// message is a poll message that was taken off the registry's queue.
type message struct {
	// Key can serve as a file's name.
	Key   string
	Frame []byte
}

// SaveMessage returns once a poll message is stored.
func (j *Journal) SaveMessage(id, frame string) error {
	// The key covers the content too, since a registry may use an ID again.
	return j.saveMessage(message{Key: fileName(id, frame), Frame: []byte(frame)})
}

func (j *Journal) saveMessage(saved message) error {
	j.storeMu.Lock()
	defer j.storeMu.Unlock()
	return j.store.saveMessage(saved)
}

// Messages returns the frames of all saved poll messages.
func (j *Journal) Messages() ([][]byte, error) {
	messages, err := j.savedMessages()
	var frames [][]byte
	for _, saved := range messages {
		frames = append(frames, saved.Frame)
	}
	return frames, err
}

func (j *Journal) savedMessages() ([]message, error) {
	j.storeMu.Lock()
	defer j.storeMu.Unlock()
	messages, err := j.store.messages()
	if err != nil {
		return nil, fmt.Errorf("the saved poll messages cannot be read: %w", err)
	}
	return messages, nil
}
