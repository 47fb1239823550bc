package launch

import (
	"math"
	"reflect"
	"strconv"
	"time"

	"github.com/launchphase/terraform-provider-epp/internal/eppclient/xmltree"
)

// field ties a Go value to its place in an element. A dialect lists its fields
// once, in the order of its XSD, and the list serves to write and to read.
type field struct {
	value address
	write func(b *builder, parent xmltree.Element)
	// read never fails: what it cannot make out stays empty.
	read func(parent xmltree.Element)
}

const unbounded = math.MaxInt

func read(element xmltree.Element, fields ...field) {
	for _, f := range fields {
		f.read(element)
	}
}

func required(f field) field {
	write := f.write
	f.write = func(b *builder, parent xmltree.Element) {
		if !b.isSet(f.value) {
			b.refuse(f.value, "requires this here; set it")
		}
		write(b, parent)
	}
	return f
}

// writeOnly is a field that is never read, such as a code.
func writeOnly(f field) field {
	f.read = func(xmltree.Element) {}
	return f
}

func text(tag string, value *string, rules ...rule) field {
	return field{
		value: value,
		write: func(b *builder, parent xmltree.Element) { parent.AddOptional(tag, b.text(value, rules...)) },
		read:  func(parent xmltree.Element) { *value = parent.Child(tag).Text() },
	}
}

func attribute(name string, value *string, rules ...rule) field {
	return field{
		value: value,
		write: func(b *builder, element xmltree.Element) { element.SetAttr(name, b.text(value, rules...)) },
		read:  func(element xmltree.Element) { *value = element.Attr(name) },
	}
}

// qualified is a text whose element has an attribute, which cannot be sent without it.
func qualified(tag string, value *string, qualifier field, rules ...rule) field {
	return field{
		value: value,
		write: func(b *builder, parent xmltree.Element) {
			if !b.isSet(value) {
				b.refuseIfSet(qualifier.value, "takes this only together with "+b.inputs[value].path+"; set that or remove this")
				return
			}
			b.write(parent.AddText(tag, b.text(value, rules...)), qualifier)
		},
		read: func(parent xmltree.Element) {
			*value = parent.Child(tag).Text()
			qualifier.read(parent.Child(tag))
		},
	}
}

func boolAttribute(name string, value *bool) field {
	return field{
		value: value,
		write: func(b *builder, element xmltree.Element) {
			b.take(value)
			element.SetAttr(name, strconv.FormatBool(*value))
		},
		read: func(element xmltree.Element) { *value, _ = element.Bool(name) },
	}
}

// instant is an element of XML Schema's dateTime type.
func instant(tag string, value *time.Time) field {
	return field{
		value: value,
		write: func(b *builder, parent xmltree.Element) {
			if b.takeTime(value) {
				parent.AddText(tag, xmltree.FormatTime(*value))
			}
		},
		read: func(parent xmltree.Element) { *value, _ = parent.Child(tag).Time() },
	}
}

// date is an element of XML Schema's date type. It takes midnight, in the value's own zone or in UTC.
func date(tag string, value *time.Time) field {
	return field{
		value: value,
		write: func(b *builder, parent xmltree.Element) {
			if !b.takeTime(value) {
				return
			}
			for _, local := range []time.Time{*value, value.UTC()} {
				if local.Format("15:04:05.999999999") == "00:00:00" {
					parent.AddText(tag, local.Format(time.DateOnly))
					return
				}
			}
			b.refuse(value, "takes only a date here; set the time of day to 00:00:00")
		},
		read: func(parent xmltree.Element) {
			day := parent.Child(tag).Text()
			*value, _ = time.Parse(time.DateOnly, day[:min(len(day), len(time.DateOnly))])
		},
	}
}

// takeTime reports whether there is a time to write.
func (b *builder) takeTime(value *time.Time) bool {
	b.take(value)
	if local, utc := value.Year(), value.UTC().Year(); min(local, utc) < 1 || max(local, utc) > 9999 {
		b.refuseIfSet(value, "needs a year from 1 to 9999 here")
	}
	return b.isSet(value)
}

// repeated is an element for each entry of a list. The entry's fields are written to that element itself.
func repeated[T any](tag string, entries *[]T, limit int, layout func(*T) []field) field {
	return field{
		value: entries,
		write: func(b *builder, parent xmltree.Element) {
			for i := range upTo(b, *entries, limit) {
				b.write(parent.Add(tag), layout(&(*entries)[i])...)
			}
		},
		read: func(parent xmltree.Element) {
			for _, element := range parent.Children(tag) {
				var entry T
				if read(element, layout(&entry)...); !isEmpty(entry) {
					*entries = append(*entries, entry)
				}
			}
		},
	}
}

// content is the text of the element itself, as an entry of repeated needs it.
func content(value *string, rules ...rule) field {
	return field{
		value: value,
		write: func(b *builder, element xmltree.Element) { element.SetText(b.text(value, rules...)) },
		read:  func(element xmltree.Element) { *value = element.Text() },
	}
}

func texts(tag string, values *[]string, limit int, rules ...rule) field {
	return repeated(tag, values, limit, func(value *string) []field { return []field{content(value, rules...)} })
}

func integers(tag string, values *[]int64) field {
	return repeated(tag, values, unbounded, func(value *int64) []field {
		return []field{{
			value: value,
			write: func(b *builder, element xmltree.Element) {
				b.take(value)
				element.SetText(strconv.FormatInt(*value, 10))
			},
			read: func(element xmltree.Element) {
				if number, err := strconv.ParseInt(element.Text(), 10, 64); err == nil {
					*value = number
				}
			},
		}}
	})
}

// group is an element around the fields of a struct. It is left out if the struct is empty.
func group(tag string, value address, fields ...field) field {
	return field{
		value: value,
		write: func(b *builder, parent xmltree.Element) {
			if !b.isSet(value) {
				// An element that is never sent, so that the required fields still report themselves.
				parent = xmltree.Namespace{}.New(tag)
			}
			b.write(parent.Add(tag), fields...)
		},
		read: func(parent xmltree.Element) { read(parent.Child(tag), fields...) },
	}
}

func isEmpty[T any](value T) bool { return reflect.ValueOf(value).IsZero() }
