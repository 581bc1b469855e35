package ruler

// Gives a script's values the types that a call asks for. What does not fit panics.

import (
	"bytes"
	"container/list"
	"encoding"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"reflect"
	"strconv"
	"strings"
	"time"
)

// For an empty interface, by a value's tag or else its own type.
var naturalTypes = map[string]any{
	"int": 0, "float": 0.0, "decimal": 0.0, "bool": false, "string": "", "char": "", "file": "", "clock": "",
	"date": time.Time{}, "time": time.Time{}, "duration": time.Second, "complex": 0i, "bytes": []byte{},
	"list": []any{}, "tuple": []any{}, "array": []any{}, "set": map[any]struct{}{}, "dict": map[string]any{},
	"input": &bytes.Buffer{}, "output": printer{},
}

// A printer prints what it is given, as numbers.
type printer struct{}

func (printer) Write(given []byte) (int, error) {
	for _, each := range given {
		fmt.Print(each, " ")
	}
	return len(given), nil
}

// What JSON has itself gets a tag too. Nothing has none.
func tagOf(value any) (string, any) {
	switch own := value.(type) {
	case map[string]any:
		for tag, content := range own {
			return tag, content
		}
	case json.Number:
		if strings.ContainsAny(string(own), ".eE") {
			return "float", string(own)
		}
		return "int", string(own)
	case []any:
		return "list", own
	case bool, string:
		return reflect.TypeOf(own).Name(), own
	}
	return "", nil
}

func whole(value any) int {
	number, _ := strconv.Atoi(fmt.Sprint(value))
	return number
}

func (s *script) loaded(t reflect.Type, value any) reflect.Value {
	made := reflect.New(t).Elem()
	s.load(made, value)
	return made
}

func (s *script) load(into reflect.Value, value any) {
	t, kind := into.Type(), into.Kind()
	tag, content := tagOf(value)
	items, isList := content.([]any)
	text, isText := "", tag == "string" || tag == "char"
	if !isList {
		text = fmt.Sprint(content)
	}
	isNumber := tag == "int" || tag == "float" || tag == "decimal"
	parser, isParsed := into.Addr().Interface().(encoding.TextUnmarshaler)
	number, _ := strconv.ParseFloat(text, 64)
	integer, signedError := strconv.ParseInt(strings.TrimSuffix(text, ".0"), 0, 64)
	natural, unsignedError := strconv.ParseUint(text, 0, 64)
	switch letters := []rune(text); {
	case tag == "earlier" || tag == "object":
		into.Set(adapted(s.held(tag, content, t), t))
	case tag == "unknown" || tag == "" && kind >= reflect.Chan && kind <= reflect.Slice:
		into.Set(reflect.Zero(t))
	case kind == reflect.Interface && naturalTypes[tag] != nil:
		if tag == "dict" && tried(func() { s.loaded(reflect.TypeOf(naturalTypes[tag]), value) }) != "" {
			into.Set(s.loaded(reflect.TypeOf(map[any]any{}), value))
		} else {
			into.Set(s.loaded(reflect.TypeOf(naturalTypes[tag]), value))
		}
	case kind == reflect.Pointer:
		into.Set(s.loaded(t.Elem(), value).Addr())
	case tag == "input" && t == reflect.TypeOf(bytes.Buffer{}):
		into.Set(reflect.ValueOf(*bytes.NewBuffer(s.loaded(reflect.TypeOf([]byte{}), items).Bytes())))
	case tag == "duration" && t == reflect.TypeOf(time.Second):
		into.SetInt(int64(math.Round(number*1e6)) * 1e3)
	case tag == "function" && kind == reflect.Func:
		into.Set(s.function(t, content.(map[string]any)))
	case tag == "file" && kind == reflect.String:
		into.SetString(s.file(items[0].(string), items[1]))
	case isParsed && !isOwn(t) && !isList:
		forms := map[string][2]string{"date": {"", "T00:00:00Z"}, "clock": {"0000-01-01T", "Z"}}
		if err := parser.UnmarshalText([]byte(forms[tag][0] + text + forms[tag][1])); err != nil {
			panic(err)
		}
	case kind == reflect.Bool && tag == "bool":
		into.SetBool(content.(bool))
	case tag == "bool" && (into.CanInt() || into.CanFloat()):
		s.load(into, json.Number(map[any]string{false: "0", true: "1"}[content]))
	case isText && len(letters) == 1 && (kind == reflect.Int32 || kind == reflect.Uint8 && len(text) == 1):
		into.Set(reflect.ValueOf(letters[0]).Convert(t))
	case isNumber && into.CanInt() && signedError == nil && !into.OverflowInt(integer):
		into.SetInt(integer)
	case isNumber && into.CanUint() && unsignedError == nil && !into.OverflowUint(natural):
		into.SetUint(natural)
	case isNumber && into.CanFloat():
		into.SetFloat(number)
	case tag == "complex" && into.CanComplex():
		parts := s.loaded(reflect.TypeOf([2]float64{}), items)
		into.SetComplex(complex(parts.Index(0).Float(), parts.Index(1).Float()))
	case tag == "bytes":
		raw, _ := hex.DecodeString(text)
		if reflect.TypeOf(raw).ConvertibleTo(t) {
			into.Set(reflect.ValueOf(raw).Convert(t))
			return
		}
		items = []any{}
		for _, each := range raw {
			items = append(items, json.Number(fmt.Sprint(each)))
		}
		s.load(into, items)
	case (isText || tag == "clock" || tag == "date" || tag == "time") && reflect.TypeOf(text).ConvertibleTo(t):
		into.Set(reflect.ValueOf(text).Convert(t))
	case isList && t == reflect.TypeOf(list.List{}):
		for _, each := range items {
			into.Addr().Interface().(*list.List).PushBack(s.loaded(reflect.TypeOf(items).Elem(), each).Interface())
		}
	case isList && kind == reflect.Struct && (tag == "dict" || tag == "record"):
		s.loadNamed(into, items)
	case isList && kind == reflect.Struct:
		s.loadFields(into, items)
	case isList && kind == reflect.Map:
		into.Set(reflect.MakeMap(t))
		for _, each := range items {
			if pair, _ := each.([]any); tag == "dict" || tag == "record" {
				into.SetMapIndex(s.key(t.Key(), pair[0]), s.loaded(t.Elem(), pair[1]))
			} else if t.Elem().Size() == 0 {
				into.SetMapIndex(s.key(t.Key(), each), reflect.Zero(t.Elem()))
			} else {
				into.SetMapIndex(s.key(t.Key(), each), reflect.ValueOf(true))
			}
		}
	case isList && kind == reflect.Chan:
		channel := reflect.MakeChan(reflect.ChanOf(reflect.BothDir, t.Elem()), len(items))
		for _, each := range items {
			channel.Send(s.loaded(t.Elem(), each))
		}
		channel.Close()
		into.Set(channel)
	case isList && tag != "dict" && (kind == reflect.Slice || kind == reflect.Array && t.Len() == len(items)):
		if kind == reflect.Slice {
			into.Set(reflect.MakeSlice(t, len(items), len(items)))
		}
		for n, each := range items {
			s.load(into.Index(n), each)
		}
	default:
		spelt, _ := json.Marshal(value)
		panic(fmt.Sprintf("%s cannot hold %.80s", t, spelt))
	}
}

// A slice cannot be one, so an array stands for it.
func (s *script) key(t reflect.Type, value any) reflect.Value {
	_, content := tagOf(value)
	if items, isList := content.([]any); isList && t.Kind() == reflect.Interface {
		t = reflect.ArrayOf(len(items), t)
	}
	return s.loaded(t, value)
}

func (s *script) loadFields(into reflect.Value, values []any) {
	if len(values) == 0 {
		return
	}
	fields := fieldsOf(into)
	if len(values) > len(fields) {
		panic(fmt.Sprintf("%s has %d fields, not %d", into.Type(), len(fields), len(values)))
	}
	for n, each := range values {
		s.load(fields[n].value, each)
	}
}

func (s *script) loadNamed(into reflect.Value, pairs []any) {
	loose, fields := strings.NewReplacer("_", ""), map[string]reflect.Value{}
	for _, each := range fieldsOf(into) {
		fields[loose.Replace(strings.ToLower(each.name))] = each.value
	}
	for _, each := range pairs {
		name := each.([]any)[0].(string)
		own, found := fields[loose.Replace(strings.ToLower(name))]
		if !found {
			panic(fmt.Sprintf("%s has no field %s", into.Type(), name))
		}
		s.load(own, each.([]any)[1])
	}
}

// An earlier result, or an object of the table. That is of the `wanted` instance, if its class is generic.
func (s *script) held(tag string, content any, wanted reflect.Type) reflect.Value {
	place := whole(content)
	if tag == "earlier" {
		result, found := s.results[place]
		if !found {
			panic(misfit("an earlier call failed"))
		} else if result.Kind() == reflect.Interface && !result.IsNil() {
			return addressable(result.Elem())
		}
		return result
	}
	if made, found := s.made[place]; found {
		return made
	}
	row := s.Objects[place]
	types := s.offered(row[0].(string), fmt.Sprint(row[1]))
	if wanted != nil && wanted.Kind() == reflect.Pointer {
		wanted = wanted.Elem()
	}
	if len(types) == 0 {
		panic(misfit(fmt.Sprint("there is no type ", row[0])))
	} else if wanted == nil || className(wanted) != row[0] {
		wanted = types[0].Type().Elem()
	}
	made := reflect.New(wanted)
	if len(row) > 3 && s.results[whole(row[3])].IsValid() {
		tried(func() { made = adapted(s.held("earlier", row[3], nil), made.Type()) })
	}
	s.made[place] = made
	if problem := tried(func() { s.loadNamed(made.Elem(), row[2].([]any)) }); problem != "" {
		delete(s.made, place)
		panic(problem)
	}
	return made
}

// The value, its address, what it points to, or the struct in it that has that type.
func adapted(value reflect.Value, t reflect.Type) reflect.Value {
	own := reflect.Indirect(value)
	switch {
	case value.Type().AssignableTo(t):
		return value
	case own.IsValid() && own.Type().AssignableTo(t):
		return own
	case own.CanAddr() && own.Addr().Type().AssignableTo(t):
		return own.Addr()
	case t.Kind() == reflect.Pointer && own.IsValid() && own.Kind() != reflect.Struct && own.CanConvert(t.Elem()):
		return addressable(own.Convert(t.Elem())).Addr()
	case own.Kind() == reflect.Struct:
		for n := 0; n < own.NumField(); n++ {
			if own.Type().Field(n).Anonymous && tried(func() { value = adapted(opened(own.Field(n)), t) }) == "" {
				return value
			}
		}
	}
	panic(fmt.Sprintf("%s is no %s", value.Type(), t))
}

func (s *script) file(name string, text any) string {
	os.Remove(name) // It may be a link to one of the user's files.
	if text != nil {
		os.WriteFile(name, []byte(text.(string)), 0o644)
	}
	s.afterwards = func() string {
		if now, err := os.ReadFile(name); err == nil {
			return tagged("written", quoted(string(now)))
		}
		return tagged("written", "null")
	}
	return name
}

// As ruler/values/everyday.py says. Any result after the first is its zero value.
func (s *script) function(t reflect.Type, content map[string]any) reflect.Value {
	calls := []string{}
	gives, _ := content["gives"].([]any)
	s.afterwards = func() string { return tagged("called", listed(calls)) }
	return reflect.MakeFunc(t, func(taken []reflect.Value) (results []reflect.Value) {
		if takes := whole(content["takes"]); takes < len(taken) {
			taken = taken[:takes]
		}
		if len(calls) < mostDrained {
			calls = append(calls, snapshot(reflect.ValueOf(taken), stateCells))
		}
		var result any = json.Number("0")
		if len(gives) > 0 {
			result = gives[weight(taken...)%len(gives)]
		} else if difference := weight(taken[0]) - weight(taken[1:]...); t.Out(0).Kind() == reflect.Bool {
			result = difference < 0
		} else if difference != 0 {
			result = json.Number(fmt.Sprint(math.Copysign(1, float64(difference))))
		}
		for n := 0; n < t.NumOut(); n++ {
			results = append(results, reflect.Zero(t.Out(n)))
		}
		if len(results) > 0 && t.Out(0) != errorType {
			if problem := tried(func() { results[0] = s.loaded(t.Out(0), result) }); problem != "" {
				panic(problem)
			}
		}
		return results
	})
}

func weight(values ...reflect.Value) (sum int) {
	for _, each := range values {
		switch kind := each.Kind(); {
		case kind == reflect.Interface:
			sum += weight(each.Elem())
		case kind == reflect.String:
			for _, letter := range each.String() {
				sum += int(letter)
			}
		case kind == reflect.Slice || kind == reflect.Array:
			for n := 0; n < each.Len(); n++ {
				sum += weight(each.Index(n))
			}
		case kind == reflect.Bool && each.Bool():
			sum++
		case each.CanInt():
			sum += int(math.Abs(float64(each.Int() % 1000)))
		case each.CanUint():
			sum += int(each.Uint() % 1000)
		case each.CanFloat() && !math.IsNaN(each.Float()*0):
			sum += int(math.Mod(math.Abs(each.Float()), 1000))
		}
	}
	return sum
}
