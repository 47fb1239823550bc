package launch

import (
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

// builder keeps account of one command's values. Each must be taken, that is
// written or refused; finish reports the rest, so no dialect can drop one.
type builder struct {
	dialect string
	root    *input
	inputs  inputs
	faults  []*FieldError
}

// newBuilder takes the address of a struct that the caller owns. Its path is "" or the attribute that it stands for.
func newBuilder(dialect string, value address, path string) *builder {
	b := &builder{dialect: dialect, inputs: inputs{}}
	b.root = b.inputs.add(reflect.ValueOf(value).Elem(), path)
	return b
}

func (b *builder) isSet(value address) bool { return b.inputs[value].set }

func (b *builder) take(values ...address) {
	for _, value := range values {
		b.inputs[value].taken = true
	}
}

// refuse records a fault. Its predicate completes "the … dialect", and never quotes the value, which may be a secret.
func (b *builder) refuse(value address, predicate string) {
	in := b.inputs[value]
	in.taken = true
	if !slices.ContainsFunc(b.faults, func(fault *FieldError) bool { return fault.Attribute == in.path }) {
		b.faults = append(b.faults, newFieldError(b.dialect, in.path, predicate))
	}
}

// refuseIfSet is refuse for a value that may be absent.
func (b *builder) refuseIfSet(value address, predicate string) {
	if b.isSet(value) {
		b.refuse(value, predicate)
	}
}

// write puts the fields into element and returns it.
func (b *builder) write(element xmltree.Element, fields ...field) xmltree.Element {
	for _, f := range fields {
		f.write(b, element)
	}
	return element
}

// finish returns the elements, or every fault.
func (b *builder) finish(elements ...xmltree.Element) ([]xmltree.Element, error) {
	var faults []error
	for _, fault := range b.faults {
		faults = append(faults, fault)
	}
	for _, left := range b.root.leftovers() {
		faults = append(faults, newFieldError(b.dialect, left.path, "has no place for this here; remove it, and see the dialects guide for what it takes"))
	}
	if len(faults) > 0 {
		return nil, errors.Join(faults...)
	}
	return elements, nil
}

// upTo returns the first entries of a list and refuses those beyond limit.
func upTo[T any](b *builder, entries []T, limit int) []T {
	for i := limit; i < len(entries); i++ {
		b.refuse(&entries[i], fmt.Sprintf("takes at most %d of these; remove this one", limit))
	}
	return entries[:min(limit, len(entries))]
}

func newFieldError(dialect, attribute, predicate string) *FieldError {
	return &FieldError{Attribute: attribute, Reason: "the " + dialect + " dialect " + predicate}
}

// FieldErrors returns every *FieldError that err holds, however it is joined or wrapped.
func FieldErrors(err error) []*FieldError {
	switch err := err.(type) { //nolint:errorlint // errors.As would stop at the first
	case *FieldError:
		return []*FieldError{err}
	case interface{ Unwrap() error }:
		return FieldErrors(err.Unwrap())
	case interface{ Unwrap() []error }:
		var faults []*FieldError
		for _, joined := range err.Unwrap() {
			faults = append(faults, FieldErrors(joined)...)
		}
		return faults
	}
	return nil
}
