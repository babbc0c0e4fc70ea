//! From a reading's MRS to one that belongs to no grammar.

use super::mrs::{Constraint, Filler, Mrs, Relation, Symbol};
use crate::meaning::owned::{OwnedConstraint, OwnedMrs, OwnedPredication, OwnedValue};

impl Symbol {
    fn is_quoted(&self) -> bool {
        self.printed.starts_with('"')
    }
}

impl From<&Mrs<'_>> for OwnedMrs {
    fn from(mrs: &Mrs<'_>) -> Self {
        let mut properties = std::collections::BTreeMap::new();
        let mut mention = |number: usize| {
            let sort = &mrs.variables[number];
            let name = format!("{}{number}", sort.name);
            if !sort.properties.is_empty() && !properties.contains_key(&name) {
                properties.insert(name.clone(), sort.properties.clone());
            }
            name
        };
        let [top, index] = [mrs.top, mrs.index].map(|hook| Some(mention(hook? as usize)));
        let predication = |relation: &Relation| {
            let [from, to] = relation.span.map(|position| usize::try_from(position).ok());
            let mut owned = OwnedPredication {
                predicate: relation.predicate.text.clone(),
                quoted: relation.predicate.is_quoted(),
                span: from.zip(to).map(|(from, to)| from..to),
                ..OwnedPredication::default()
            };
            for (position, argument) in mrs.arguments_of(relation).iter().enumerate() {
                let value = match &argument.value {
                    Filler::Variable(number) => OwnedValue::Variable(mention(*number as usize)),
                    Filler::Constant(name) if name.is_quoted() => {
                        OwnedValue::Constant(name.text.clone())
                    }
                    Filler::Constant(name) => OwnedValue::Type(name.text.clone()),
                };
                match value {
                    OwnedValue::Variable(name) if position == 0 && relation.has_label => {
                        owned.label = Some(name);
                    }
                    value => owned.arguments.push((argument.role.to_owned(), value)),
                }
            }
            owned
        };
        let predications = mrs.predications.iter().map(predication).collect();
        let mut constraint = |Constraint { left, relation, right }: Constraint<'_>| {
            OwnedConstraint::new(mention(left.number()), relation, mention(right.number()))
        };
        let handle_constraints = mrs.handle_constraints().map(&mut constraint).collect();
        let individual_constraints = (mrs.individuals.as_ref())
            .map(|_| mrs.individual_constraints().map(&mut constraint).collect());
        Self { top, index, predications, handle_constraints, individual_constraints, properties }
    }
}
