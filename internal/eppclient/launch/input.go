package launch

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"
	"unicode"
)

// address is a pointer to a part of the value that a builder was given, such as &create.Marks[0].Name.
type address any

// input is one such part, with the attribute that it came from.
type input struct {
	path string
	set  bool
	// taken is set once the part has been written or refused.
	taken bool
	// flattened is set for a struct that has no attribute of its own.
	flattened bool
	parts     []*input
}

func (in *input) touched() bool { return in.taken || slices.ContainsFunc(in.parts, (*input).touched) }

// leftovers returns what is set and was not taken. A list or an entry that was not touched counts as one.
func (in *input) leftovers() []*input {
	if !in.set || in.taken {
		return nil
	}
	if !in.flattened && !in.touched() {
		return []*input{in}
	}
	var left []*input
	for _, part := range in.parts {
		left = append(left, part.leftovers()...)
	}
	return left
}

// inputs finds the parts of a value by reflection, so that a field added to
// Mark is refused by every dialect until that dialect writes it.
type inputs map[address]*input

func (all inputs) add(value reflect.Value, path string) *input {
	in := &input{path: path}
	pointer := value.Addr().Interface()
	all[pointer] = in
	switch leaf := pointer.(type) {
	case *time.Time:
		in.set = !leaf.IsZero()
	case *SignedMark:
		in.set = true
	default:
		all.addParts(in, value)
	}
	return in
}

func (all inputs) addParts(in *input, value reflect.Value) {
	switch value.Kind() {
	case reflect.Struct:
		in.flattened = true
		for i := range value.NumField() {
			part := all.add(value.Field(i), attributePath(in.path, value.Type(), value.Type().Field(i).Name))
			in.parts = append(in.parts, part)
			in.set = in.set || part.set
		}
	case reflect.Slice:
		if in.set = value.Len() > 0; !in.set {
			return
		}
		// Two marks may share one list, and each needs addresses of its own.
		value.Set(reflect.AppendSlice(reflect.Zero(value.Type()), value))
		for i := range value.Len() {
			entry := all.add(value.Index(i), fmt.Sprintf("%s[%d]", in.path, i))
			entry.set, entry.flattened = true, false
			in.parts = append(in.parts, entry)
		}
	default:
		in.set = !value.IsZero()
	}
}

func snakeCase(name string) string {
	var words strings.Builder
	for i, letter := range name {
		if i > 0 && unicode.IsUpper(letter) && unicode.IsLower(rune(name[i-1])) {
			words.WriteByte('_')
		}
		words.WriteRune(unicode.ToLower(letter))
	}
	return words.String()
}

// attributePath names a struct's field in the provider's schema: in snake case, but for these exceptions.
func attributePath(parent string, owner reflect.Type, field string) string {
	name := snakeCase(field)
	switch owner.Name() + "." + field {
	case "Phase.Value", "Phone.Number", "Party.Address":
		return parent
	case "Phase.Name", "Phone.Extension":
		return parent + "_" + name
	case "Create.SignedMarks", "Mark.Code":
		name += "_wo"
	case "Party.Role":
		name = "type"
		if strings.Contains(parent, "holders") {
			name = "entitlement"
		}
	}
	return strings.TrimPrefix(parent+"."+name, ".")
}
