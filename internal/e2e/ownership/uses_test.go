package ownership_test

import (
	"go/ast"
	"go/token"
	"go/types"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// tableUse is a place in the source that names a table.
type tableUse struct {
	token.Position
	table string
}

var (
	// A fragment has a keyword in capitals. Without capitals, only a whole statement differs from a sentence.
	looksLikeSQL = regexp.MustCompile(`\b(SELECT|FROM|JOIN|INTO|UPDATE|USING|TABLE|LOCK|TRUNCATE|COPY|AS)\b|` +
		`(?s:\bselect\b.*\bfrom\b|\binsert into\b|\bdelete from\b|\bupdate \S+ set\b)`)
	// The first group is what makes the word a column, an alias or a parameter.
	sqlWord = regexp.MustCompile(`(?:public\.|(\.|@|\bAS\s+))?(\w+)`)
	// A name alone, with any alias, may be on its way into a statement.
	bareName = regexp.MustCompile(`^\s*(\w+)(\s+\w{1,2})?\s*$`)
	tableTag = regexp.MustCompile(`\btable:(\w+)`)
)

// tableUses finds the given tables in SQL, in the tags of bun models, and behind the models that queries are given.
func (p checkedPackage) tableUses(tables []string) (uses []tableUse) {
	for _, file := range p.files {
		// Elsewhere a bare word such as "users" is a field of the API, or a label.
		sendsSQL := slices.ContainsFunc(file.Imports, func(spec *ast.ImportSpec) bool {
			return strings.Contains(spec.Path.Value, "uptrace/bun") || strings.Contains(spec.Path.Value, "jackc/pgx")
		})
		for node := range ast.Preorder(file) {
			for _, name := range p.namesIn(node, sendsSQL) {
				if slices.Contains(tables, name) {
					uses = append(uses, tableUse{positions.Position(node.Pos()), name})
				}
			}
		}
	}
	return uses
}

// namesIn returns what may be the names of tables.
func (p checkedPackage) namesIn(node ast.Node, sendsSQL bool) []string {
	switch node := node.(type) {
	case *ast.BasicLit:
		return namesInText(stringValue(node), sendsSQL)
	case *ast.BinaryExpr:
		if looksLikeSQL.MatchString(stringValue(node.X)) {
			return namesInText(stringValue(node.Y), true)
		}
	case *ast.CallExpr:
		method, ok := node.Fun.(*ast.SelectorExpr)
		if !ok || len(node.Args) == 0 || !p.isFrom(method.Sel, "github.com/uptrace/bun") {
			return nil
		}
		if method.Sel.Name == "Model" {
			return []string{tableOfModel(p.info.TypeOf(node.Args[0]))}
		}
		if strings.Contains(method.Sel.Name, "Table") && !sendsSQL {
			return namesInText(stringValue(node.Args[0]), true)
		}
	case *ast.Ident:
		if instance, generic := p.info.Instances[node]; generic && node.Name == "Select" && p.isFrom(node, "workspaced/internal/postgres") {
			return []string{tableOfModel(instance.TypeArgs.At(0))}
		}
	}
	return nil
}

func stringValue(expr ast.Expr) (text string) {
	if literal, ok := expr.(*ast.BasicLit); ok && literal.Kind == token.STRING {
		text, _ = strconv.Unquote(literal.Value)
	}
	return text
}

func namesInText(text string, bareCounts bool) (names []string) {
	if tag := tableTag.FindStringSubmatch(text); tag != nil {
		return tag[1:]
	}
	if bare := bareName.FindStringSubmatch(text); bare != nil && (bareCounts || strings.Contains(bare[1], "_")) {
		return bare[1:2]
	}
	if looksLikeSQL.MatchString(text) {
		for _, word := range sqlWord.FindAllStringSubmatch(text, -1) {
			if word[1] == "" && !slices.Contains(names, word[2]) {
				names = append(names, word[2])
			}
		}
	}
	return names
}

// tableOfModel returns the table of a struct, or of pointers and slices that lead to one.
func tableOfModel(model types.Type) string {
	switch shape := model.Underlying().(type) {
	case *types.Pointer:
		return tableOfModel(shape.Elem())
	case *types.Slice:
		return tableOfModel(shape.Elem())
	case *types.Struct:
		for i := range shape.NumFields() {
			if tag := tableTag.FindStringSubmatch(reflect.StructTag(shape.Tag(i)).Get("bun")); tag != nil {
				return tag[1]
			}
		}
		if named, ok := types.Unalias(model).(*types.Named); ok { // Without a tag, bun takes the plural of the name.
			return strings.ToLower(innerCapital.ReplaceAllString(named.Obj().Name(), "${1}_$2")) + "s"
		}
	}
	return ""
}

var innerCapital = regexp.MustCompile(`([a-z])([A-Z])`)

func (p checkedPackage) isFrom(name *ast.Ident, path string) bool {
	used := p.info.Uses[name]
	return used != nil && used.Pkg() != nil && used.Pkg().Path() == path
}

var sendsStatement = regexp.MustCompile(`^(Exec|Query|QueryRow|Prepare)(Context)?$`)

// databaseSQLCalls finds the statements that are sent with database/sql's own methods.
func (p checkedPackage) databaseSQLCalls() (calls []token.Position) {
	for name := range p.info.Uses {
		if sendsStatement.MatchString(name.Name) && p.isFrom(name, "database/sql") {
			calls = append(calls, positions.Position(name.Pos()))
		}
	}
	return calls
}
