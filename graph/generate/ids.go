package main

import (
	"slices"

	"github.com/99designs/gqlgen/codegen/config"
	"github.com/vektah/gqlparser/v2/ast"
)

const uuidType = "github.com/google/uuid.UUID"

// textIDs are the input fields whose IDs are chosen elsewhere: by Auth0, by Stripe or in the plans file.
var textIDs = []string{"userId", "ownerId", "packId", "planId", "priceId"}

// bindUUIDs makes a UUID of every other ID in a generated input, unless gqlgen.yml gives the field a type.
// A malformed ID is then refused before any resolver runs.
func bindUUIDs(schema *ast.Schema, models config.TypeMap) {
	for name, definition := range schema.Types {
		if definition.Kind != ast.InputObject || models.UserDefined(name) {
			continue
		}
		for _, field := range definition.Fields {
			entry := models[name]
			binding := entry.Fields[field.Name]
			if field.Type.Name() != "ID" || slices.Contains(textIDs, field.Name) || binding.Type != "" {
				continue
			}
			if entry.Fields == nil {
				entry.Fields = map[string]config.TypeMapField{}
			}
			binding.Type = uuidTypeFor(field.Type)
			entry.Fields[field.Name], models[name] = binding, entry
		}
	}
}

func uuidTypeFor(id *ast.Type) string {
	switch {
	case id.Elem != nil:
		return "[]" + uuidTypeFor(id.Elem)
	case id.NonNull:
		return uuidType
	default:
		return "*" + uuidType
	}
}
