"""What Go's library tells of the values that it is given."""

from ruler.syntax.library_uses import library_uses

USES = library_uses(
    {
        "text > same": "strings.TrimSpace strings.ToLower strings.ToUpper",
        "text mark > same": "strings.Replace strings.ReplaceAll strings.Trim strings.TrimLeft"
        " strings.TrimRight strings.TrimPrefix strings.TrimSuffix",
        "text mark": "strings.HasPrefix strings.HasSuffix strings.Count strings.Cut",
        "text member": "strings.Contains strings.ContainsRune strings.Index strings.LastIndex",
        "text alike": "strings.EqualFold",
        "text base > parsed": "strconv.Atoi strconv.ParseInt strconv.ParseUint unicode.IsDigit",
        "text > parsed": "strconv.ParseFloat",
        "text separator > pieces": "strings.Split strings.SplitN strings.Fields",
        "it > compiled": "regexp.MustCompile regexp.Compile",
        "pattern text": "regexp.MatchString .MatchString .FindString .FindStringSubmatch .FindAllString"
        " .FindAllStringSubmatch .ReplaceAllString",
        "format text > dated": "time.Parse",
        "it > size": "len utf8.RuneCountInString",
        "it member": "slices.Contains slices.Index",
        "list item > same": "append",
        "map key": "delete hasKey",
        "path": "os.Open os.Create os.ReadFile os.WriteFile",
    }
)
