//! `matchers`, `rule-groups` and `folding`: which programs become functions, and what they are called.

use grammarc_core::id::{ProgramId, RuleId, Table};
use grammarc_core::plan::{Instruction, Program, RuleKind};
use grammarc_runtime::Grammar;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::function::{FunctionContext, FunctionForm};
use super::scope::Scope;
use super::{doc, module, number, some_of};

/// The most instructions that become code, in all and in one function.
const MAX_INSTRUCTIONS: usize = 120_000;
const MAX_LENGTH: usize = 600;
/// The most that are inlined, in the rules that run most.
const MAX_INLINED: usize = 2_000;

/// The modules of functions, hottest first, and what each holds.
const MODULES: [(&str, &str); 5] = [
    ("chart", "The rules that build the chart. Each takes its daughters and gives its mother."),
    (
        "wants",
        "For each group of rules, from its key daughter, the vectors of the other daughters.",
    ),
    ("lexical", "The lexical rules."),
    ("replay", "The rules as they are written, which rebuild a tree of the packed chart."),
    (
        "wants_alone",
        "As `wants`, for one rule of a group at a time. They run without `rule-groups`.",
    ),
];
const CHART: usize = 0;
const WANTS: usize = 1;
const LEXICAL: usize = 2;
const REPLAY: usize = 3;
const ALONE: usize = 4;

/// A program, and what it is for.
struct Use {
    program: ProgramId,
    /// A place in [`MODULES`].
    module: usize,
    name: String,
    purpose: String,
    heat: u32,
}

fn uses(grammar: &Grammar, heat: &Table<RuleId, u32>) -> Vec<Use> {
    let plan = grammar.plan();
    let places = grammar.rule_places();
    let heat = |rule: RuleId| heat.get(rule).copied().unwrap_or(0);
    let describe = |id: RuleId| match (&*plan.rules[id].name, places.get(id.index())) {
        ("", _) => ("first daughters".to_owned(), "the first daughters of longer rules".to_owned()),
        (name, Some(place)) if !place.is_empty() => {
            (name.to_owned(), format!("`{name}`, from {place}"))
        }
        (name, _) => (name.to_owned(), format!("`{name}`")),
    };
    let mut uses = Vec::new();
    for (id, rule) in plan.rules.iter_enumerated() {
        let forms = match &rule.restricted {
            Some(restricted) => vec![(CHART, restricted), (REPLAY, &rule.full)],
            None if rule.kind == RuleKind::Lexical => vec![(LEXICAL, &rule.full)],
            None => vec![(CHART, &rule.full)],
        };
        for (module, template) in forms {
            let ((name, cited), heat) = (describe(id), heat(id));
            let purpose = format!("For {cited}.");
            uses.extend(template.program.map(|program| Use {
                program,
                module,
                name,
                purpose,
                heat,
            }));
        }
    }
    for group in &plan.groups {
        let rules = group.members.iter().map(|member| member.0);
        let mut named = rules.clone().filter(|&rule| !plan.rules[rule].name.is_empty());
        let (name, cited) = describe(named.next().unwrap_or(group.members[0].0));
        let others = some_of(named.map(|rule| &*plan.rules[rule].name));
        let others = if others.is_empty() { others } else { format!(" Also for {others}.") };
        let purpose = format!("For {cited}.{others}");
        let heat = rules.map(heat).sum();
        uses.extend(group.start.program.map(|program| Use {
            program,
            module: WANTS,
            name,
            purpose,
            heat,
        }));
    }
    for (&(rule, _), &program) in plan.groups.iter().flat_map(|it| it.members.iter().zip(&it.alone))
    {
        let (name, cited) = describe(rule);
        let purpose = format!("For {cited}.");
        uses.extend(program.map(|program| Use { program, module: ALONE, name, purpose, heat: 0 }));
    }
    uses.sort_by_key(|one| one.module);
    uses
}

/// The programs, as code.
pub(super) struct Functions {
    pub modules: TokenStream,
    /// Each program's entry in the table of them.
    pub table: Vec<TokenStream>,
    /// Some did not fit the budget.
    pub needs_interpreter: bool,
}

pub(super) fn modules(
    context: &mut FunctionContext<'_, '_>,
    heat: &Table<RuleId, u32>,
) -> Functions {
    let programs = &context.grammar.plan().programs;
    let mut is_taken = vec![false; programs.len()];
    let mut budget = MAX_INSTRUCTIONS;
    let mut uses = uses(context.grammar, heat);
    let wanted: Vec<_> = uses.iter().map(|one| one.program).collect();
    uses.retain(|one| {
        let length = programs[one.program].instructions.len();
        let fits = length <= MAX_LENGTH.min(budget)
            && !std::mem::replace(&mut is_taken[one.program.index()], true);
        budget -= if fits { length } else { 0 };
        fits
    });
    let folds = folds(context, &uses);
    let inlined = hottest(programs, &uses);
    let mut table = vec![quote!(None); programs.len()];
    let mut modules = TokenStream::new();
    for uses in uses.chunk_by(|a, b| a.module == b.module) {
        let ((name, about), mut names) = (MODULES[uses[0].module], Scope::default());
        let functions = uses.iter().map(|Use { program, name: function, purpose, .. }| {
            let module_name = format_ident!("{name}");
            let function = names.variable(function);
            table[program.index()] = quote!(Some(#module_name::#function));
            let form = FunctionForm { is_inlined: inlined.contains(program), is_fold: false };
            let doc = doc(purpose);
            let function = context.function(&function, &programs[*program], form);
            quote!(#doc #function)
        });
        modules.extend(module(name, about, functions.collect()));
    }
    modules.extend(folds);
    let needs_interpreter = wanted.iter().any(|program| !is_taken[program.index()]);
    Functions { modules, table, needs_interpreter }
}

/// The programs of the chart that run most, as far as the budget for inlining goes.
fn hottest(programs: &Table<ProgramId, Program>, uses: &[Use]) -> Vec<ProgramId> {
    let mut hot: Vec<_> = uses.iter().filter(|one| one.module <= WANTS && one.heat > 0).collect();
    hot.sort_by_key(|one| std::cmp::Reverse(one.heat));
    let mut budget = MAX_INLINED;
    let fits = |&program: &ProgramId| {
        budget.checked_sub(programs[program].instructions.len()).map(|rest| budget = rest).is_some()
    };
    hot.into_iter().map(|one| one.program).take_while(fits).collect()
}

/// Names the folds that some programs have, and gives their module.
fn folds(context: &mut FunctionContext<'_, '_>, uses: &[Use]) -> TokenStream {
    let programs = &context.grammar.plan().programs;
    let mut members = std::collections::BTreeMap::<_, (String, Vec<&str>)>::new();
    for one in uses {
        let program = &programs[one.program];
        for &instruction in &program.instructions {
            if let Instruction::Fold { fold, sites, count } = instruction {
                let inputs =
                    || (context.describe(program, program.fold_sites(sites, count)), Vec::new());
                let rules = &mut members.entry(fold).or_insert_with(inputs).1;
                rules.extend((!rules.contains(&&*one.name)).then_some(&*one.name));
            }
        }
    }
    let (mut constants, mut functions) = <(Scope, Scope)>::default();
    let items = members.into_iter().map(|(id, (inputs, rules))| {
        let constant = constants.constant(&inputs);
        let function = functions.variable(&inputs);
        let value = number(id.0);
        let doc = doc(&format!("A part of {}.", some_of(rules.into_iter())));
        let steps = context.function(
            &function,
            &programs[id],
            FunctionForm { is_inlined: false, is_fold: true },
        );
        context.folds.insert(id, constant.clone());
        quote! {
            #doc
            pub static #constant: Fold = Fold { id: ProgramId(#value), steps: #function };
            #steps
        }
    });
    let about =
        "The parts that rules have in common. What each makes of its inputs is worked out once.";
    module("fold", about, items.collect())
}
