package ruler

// The one serialiser: it writes values in the tagged form of ruler/values/wire.py.
// The recorder has this file too, which is then compiled as the edition of Go that the user's module names.

import (
	"container/list"
	"encoding/hex"
	"fmt"
	"math"
	"reflect"
	"sort"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unsafe"
)

const opaque, deepest = `{"unknown":"opaque"}`, 400

var (
	// Whether the program defines a type.
	isOwn func(reflect.Type) bool
	// The names of the members of its enumerations.
	constants = map[interface{}]string{}
	// Whether an int32 or a uint8 is more likely a number than a letter.
	counts bool
	// Only the recorder has this.
	identityOf func(object reflect.Value) int
)

// A verbatim is in the tagged form already. A flagged is the two results of `value, ok`.
type (
	verbatim string
	flagged  []reflect.Value
)

type shower struct {
	cells   int
	objects []reflect.Value
	numbers map[interface{}]int
}

// It is cut off after so many numbers, letters and containers.
func snapshot(value reflect.Value, cells int) string {
	s, rows := shower{cells: cells}, []string{}
	root := s.of(value, 0)
	for n := 0; n < len(s.objects) && s.cells > 0; n++ {
		row := []string{quoted(className(s.objects[n].Type())), s.fields(s.objects[n], 0)}
		if identityOf != nil {
			row = append(row, strconv.Itoa(identityOf(s.objects[n])))
		}
		rows = append(rows, listed(row))
	}
	if len(s.objects) == 0 {
		return root
	}
	return tagged("graph", "["+root+","+listed(rows)+"]")
}

func (s *shower) of(value reflect.Value, level int) string {
	if s.cells--; !value.IsValid() {
		return "null"
	} else if level > deepest {
		return opaque
	}
	t := value.Type()
	if t.PkgPath() != "" {
		if found := s.named(addressable(value), level); found != "" {
			return found
		}
	}
	switch t.Kind() {
	case reflect.Bool:
		return strconv.FormatBool(value.Bool())
	case reflect.Int32:
		return code(rune(value.Int()), unicode.MaxRune)
	case reflect.Uint8:
		return code(rune(value.Uint()), unicode.MaxASCII)
	case reflect.Int, reflect.Int8, reflect.Int16, reflect.Int64:
		return strconv.FormatInt(value.Int(), 10)
	case reflect.Uint, reflect.Uint16, reflect.Uint32, reflect.Uint64, reflect.Uintptr:
		return strconv.FormatUint(value.Uint(), 10)
	case reflect.Float32, reflect.Float64:
		return fraction(value.Float(), t.Bits())
	case reflect.Complex64, reflect.Complex128:
		return tagged("complex", "["+fraction(real(value.Complex()), 64)+","+fraction(imag(value.Complex()), 64)+"]")
	case reflect.String:
		if s.cells -= value.Len() / 8; s.cells < 0 && value.Len() > 8 {
			return opaque
		}
		return quoted(value.String())
	case reflect.Interface, reflect.Ptr:
		return s.of(value.Elem(), level+1)
	case reflect.Slice, reflect.Array:
		return s.items(value, level+1)
	case reflect.Map:
		return s.entries(value, level+3)
	case reflect.Struct:
		if t.Name() == "" {
			return tagged("record", s.fields(addressable(value), level+3))
		} else if isOwn(t) {
			return s.refer(addressable(value))
		}
	}
	if identityOf != nil {
		return tagged("lost", quoted("a value of type "+t.String()))
	}
	return opaque
}

// Nothing for a type that is shown as its kind is.
func (s *shower) named(value reflect.Value, level int) string {
	t, pointer := value.Type(), value.Addr().Interface()
	switch own := pointer.(type) {
	case *reflect.Value:
		return s.of(*own, level)
	case *verbatim:
		return string(*own)
	case *flagged:
		return tagged("flagged", s.items(value, level))
	case *list.List:
		items := []interface{}{}
		for each := own.Front(); each != nil && len(items) <= s.cells; each = each.Next() {
			items = append(items, each.Value)
		}
		return s.items(reflect.ValueOf(items), level)
	case *time.Duration:
		return tagged("duration", fraction(own.Seconds(), 64))
	case *time.Time:
		if year := own.UTC().Year(); year == 0 && own.YearDay() == 1 {
			return tagged("clock", own.Format(`"15:04:05.000000"`))
		} else if year < 1 || year > 9999 {
			return opaque
		}
		return tagged("time", own.UTC().Format(`"2006-01-02T15:04:05.000000Z"`))
	case interface {
		sort.Interface
		Push(interface{})
	}: // A heap.
		if t.Kind() == reflect.Struct && t.NumField() == 1 {
			value = opened(value.Field(0))
		}
		if value.Kind() == reflect.Slice && identityOf == nil {
			return tagged("set", s.items(value, level))
		}
	}
	if isOwn(t) {
		if isScalar := t.Kind() < reflect.Array || t.Kind() == reflect.String; !isScalar {
			return ""
		} else if name, found := constants[value.Interface()]; found {
			held := "null," + quoted(className(t))
			if identityOf == nil && t.Kind() == reflect.String {
				held = quoted(value.String())
			} else if identityOf == nil {
				held = fmt.Sprintf("%d", value.Convert(reflect.TypeOf(0)).Int())
			}
			return tagged("named", "["+quoted(name)+","+held+"]")
		}
		return ""
	}
	switch t.String() { // By name, so that a program that lacks these packages need not link them.
	case "strings.Builder", "bytes.Buffer":
		return s.of(reflect.ValueOf(pointer.(fmt.Stringer).String()), level)
	case "big.Int":
		return tagged("int", quoted(fmt.Sprintf("%#x", pointer)))
	case "big.Float":
		return tagged("decimal", quoted(fmt.Sprintf("%.40g", pointer)))
	case "decimal.Decimal":
		return tagged("decimal", quoted(fmt.Sprint(pointer)))
	case "regexp.Regexp":
		return tagged("pattern", quoted(fmt.Sprint(pointer)))
	}
	return ""
}

func (s *shower) refer(object reflect.Value) string {
	if s.numbers == nil {
		s.numbers = map[interface{}]int{}
	}
	pointer := object.Addr().Interface()
	if _, isKnown := s.numbers[pointer]; !isKnown {
		s.numbers[pointer], s.objects = len(s.objects), append(s.objects, object)
	}
	return tagged("object", strconv.Itoa(s.numbers[pointer]))
}

func (s *shower) fields(object reflect.Value, level int) string {
	pairs := []string{}
	for _, each := range fieldsOf(object) {
		pairs = append(pairs, "["+quoted(each.name)+","+s.of(each.value, level)+"]")
	}
	return listed(pairs)
}

func (s *shower) items(values reflect.Value, level int) string {
	if values.Kind() == reflect.Slice && values.Type().Elem() == reflect.TypeOf(byte(0)) && values.Len() <= s.cells {
		if raw := values.Bytes(); identityOf != nil {
			s.cells -= len(raw)
			parts := make([]string, len(raw))
			for n, each := range raw {
				parts[n] = tagged("byte", strconv.Itoa(int(each)))
			}
			return tagged("array", listed(parts))
		} else if strings.IndexFunc(string(raw), func(r rune) bool { return !isLetter(r, unicode.MaxASCII) }) >= 0 {
			s.cells -= len(raw)
			return tagged("bytes", quoted(hex.EncodeToString(raw)))
		}
	}
	parts := []string{}
	for n := 0; n < values.Len(); n++ {
		if s.cells <= 0 {
			return listed(append(parts, opaque))
		}
		parts = append(parts, s.of(values.Index(n), level))
	}
	return listed(parts)
}

// In a fixed order, since Go's own changes each time.
func (s *shower) entries(values reflect.Value, level int) string {
	if values.Len() > s.cells {
		return opaque
	}
	held, parts := values.Type().Elem(), []string{}
	type entry struct {
		order      string
		key, value reflect.Value
	}
	var entries []entry
	for each := values.MapRange(); each.Next(); {
		order := snapshot(each.Key(), 100)
		if each.Key().Kind() != reflect.String {
			order = string(rune(len(order))) + order
		}
		entries = append(entries, entry{order, each.Key(), each.Value()})
	}
	sort.Slice(entries, func(i, j int) bool { return entries[i].order < entries[j].order })
	for _, each := range entries {
		if key := s.of(each.key, level); held.Size() == 0 {
			parts = append(parts, key)
		} else {
			parts = append(parts, "["+key+","+s.of(each.value, level)+"]")
		}
	}
	if held.Size() == 0 {
		return tagged("set", listed(parts))
	} else if held.Kind() == reflect.Bool {
		return tagged("flags", listed(parts))
	}
	return tagged("dict", listed(parts))
}

type field struct {
	name  string
	value reflect.Value
}

// Those of an embedded struct count as its own, and a lock is none. The usual nodes get their usual names.
func fieldsOf(object reflect.Value) (found []field) {
	t := object.Type()
	for n := 0; n < t.NumField(); n++ {
		own, value := t.Field(n), opened(object.Field(n))
		if inner := reflect.Indirect(value); own.Anonymous && inner.Kind() == reflect.Struct && isOwn(inner.Type()) && inner.Type() != t {
			found = append(found, fieldsOf(inner)...)
		} else if t.Name() == "ListNode" || t.Name() == "TreeNode" {
			found = append(found, field{strings.ToLower(own.Name[:1]) + own.Name[1:], value})
		} else if own.Name != "_" && !strings.HasPrefix(strings.TrimPrefix(own.Type.String(), "*"), "sync.") {
			found = append(found, field{own.Name, value})
		}
	}
	return found
}

// A field, readable and writable even if it is not exported.
func opened(value reflect.Value) reflect.Value {
	return reflect.NewAt(value.Type(), unsafe.Pointer(value.UnsafeAddr())).Elem()
}

func addressable(value reflect.Value) reflect.Value {
	if value.CanAddr() {
		return value
	}
	own := reflect.New(value.Type()).Elem()
	own.Set(value)
	return own
}

func className(t reflect.Type) string {
	return strings.SplitN(t.Name(), "[", 2)[0]
}

func isLetter(number, last rune) bool {
	return number <= last && (unicode.IsGraphic(number) || unicode.IsSpace(number))
}

// Nothing tells a rune from an int32, or a byte from a uint8.
func code(number, last rune) string {
	if !counts && isLetter(number, last) {
		return tagged("code", quoted(string(number)))
	}
	return tagged("code", strconv.Itoa(int(number)))
}

func fraction(number float64, bits int) string {
	text := strconv.FormatFloat(number, 'g', -1, bits)
	if math.IsNaN(number) || math.IsInf(number, 0) {
		return tagged("float", quoted(strings.ToLower(strings.TrimPrefix(text, "+"))))
	} else if !strings.ContainsAny(text, ".e") {
		return text + ".0"
	}
	return text
}

// A byte that is no part of UTF-8 becomes U+FFFD.
func quoted(text string) string {
	var out strings.Builder
	for _, each := range text {
		if each < ' ' || each == '"' || each == '\\' {
			fmt.Fprintf(&out, `\u%04x`, each)
		} else {
			out.WriteRune(each)
		}
	}
	return `"` + out.String() + `"`
}

func listed(parts []string) string { return "[" + strings.Join(parts, ",") + "]" }

func tagged(tag, content string) string { return `{"` + tag + `":` + content + "}" }
