//! One program, as a function.

use std::collections::BTreeMap;

use grammarc_core::id::{ProgramId, Type};
use grammarc_core::plan::{Instruction, Operand, Program, Register, Site};
use grammarc_core::word::Word;
use grammarc_runtime::Grammar;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::constants::Constants;
use super::number;
use super::quick_check::QuickCheck;
use super::scope::Scope;

/// What functions refer to.
pub(super) struct FunctionContext<'a, 'g> {
    pub grammar: &'a Grammar,
    pub constants: &'a mut Constants<'g>,
    pub quick_check: &'a QuickCheck<'a>,
    pub folds: BTreeMap<ProgramId, Ident>,
    /// The functions can have comments inside them.
    pub formatted: bool,
}

/// How a function is written.
#[derive(Clone, Copy)]
pub(super) struct FunctionForm {
    pub is_inlined: bool,
    pub is_fold: bool,
}

impl FunctionContext<'_, '_> {
    pub fn function(&mut self, name: &Ident, program: &Program, form: FunctionForm) -> TokenStream {
        let mut scope = Scope::default();
        let [cx, tuple, _] = ["cx", if form.is_fold { "inputs" } else { "daughters" }, "vector"]
            .map(|it| scope.variable(it));
        let registers = vec![RegisterValue { name: tuple.clone(), ty: Type::TUPLE, side: "" }];
        let mut writer = FunctionWriter {
            context: self,
            program,
            form,
            scope,
            registers,
            stretch: "",
            vector: None,
        };
        let steps: TokenStream =
            program.instructions.iter().map(|&step| writer.statement(step)).collect();
        let mother = writer.operand(program.mother);
        let reads = |step: &Instruction| step.site().is_some();
        let tuple = if program.instructions.first().is_some_and(reads) {
            quote!(#tuple)
        } else {
            quote!(_)
        };
        let inline =
            (form.is_inlined && !steps.is_empty()).then(|| quote!(let mut cx = cx.inlined();));
        let cx = if steps.is_empty() { quote!(_) } else { quote!(#cx) };
        quote! {
            pub fn #name(#cx: &mut Matcher<'_, '_>, #tuple: Entered) -> Option<Word> {
                #inline
                #steps
                Some(#mother)
            }
        }
    }

    /// A name for some places of a program: their features.
    pub fn describe(&self, program: &Program, sites: &[Site]) -> String {
        let ty = |step: &Instruction| match *step {
            Instruction::Enter { header, .. } | Instruction::Open { header, .. } => {
                Some(header.ty())
            }
            _ => step.gives_value().then_some(Type::TOP),
        };
        let types: Vec<_> =
            [Type::TUPLE].into_iter().chain(program.instructions.iter().filter_map(ty)).collect();
        let features = sites
            .iter()
            .filter_map(|it| self.constants.feature_in(types[it.node.index()], it.slot));
        let mut names: Vec<_> =
            features.map(|feature| self.grammar.feature_name(feature)).collect();
        names.dedup();
        names.join(" ")
    }
}

/// What a register holds.
struct RegisterValue {
    name: Ident,
    /// Its type, if it is a node that was entered.
    ty: Type,
    /// Which daughter it is from, if there are two.
    side: &'static str,
}

/// A site, in code.
struct CellPlace {
    code: TokenStream,
    /// A name for what lies there.
    name: String,
    side: &'static str,
}

struct FunctionWriter<'w, 'a, 'g> {
    context: &'w mut FunctionContext<'a, 'g>,
    program: &'w Program,
    form: FunctionForm,
    scope: Scope,
    registers: Vec<RegisterValue>,
    /// The last comment.
    stretch: &'static str,
    /// The vector that is being added to.
    vector: Option<u16>,
}

impl FunctionWriter<'_, '_, '_> {
    fn place(&mut self, Site { node, slot }: Site) -> CellPlace {
        let &RegisterValue { name: ref above, ty, mut side } = &self.registers[node.index()];
        let constants = &mut *self.context.constants;
        let feature = constants.feature_in(ty, slot);
        let (code, name) = match feature {
            Some(feature) => (constants.slot(feature), self.context.grammar.feature_name(feature)),
            None if node != Register(0) => (constants.place(slot), "bound"),
            None if self.program.wants => (constants.place(slot), "key"),
            None => {
                let is_second = |step: &Instruction| {
                    step.site().is_some_and(|it| it.node == node && it.slot.0 > 0)
                };
                if self.program.instructions.iter().any(is_second) {
                    side = ["first", "second", "third"][slot.index().min(2)];
                }
                (
                    constants.place(slot),
                    if !side.is_empty() {
                        ""
                    } else if self.form.is_fold {
                        "input"
                    } else {
                        "daughter"
                    },
                )
            }
        };
        let name = format!("{side} {}", name.trim_start_matches(['-', '+'])).trim().to_owned();
        CellPlace { code: quote!(#above.at(#code)), name, side }
    }

    fn operand(&mut self, operand: Operand) -> TokenStream {
        match operand.register() {
            Some(register) => self.register(register),
            None => self.context.constants.word(operand.0),
        }
    }

    fn register(&self, register: Register) -> TokenStream {
        let name = &self.registers[register.index()].name;
        quote!(#name)
    }

    fn define(
        &mut self,
        name: &str,
        (ty, side): (Type, &'static str),
        value: &TokenStream,
    ) -> TokenStream {
        let name = self.scope.variable(name);
        self.registers.push(RegisterValue { name: name.clone(), ty, side });
        quote!(let #name = #value;)
    }

    /// A comment, if an instruction starts a new stretch of a rule.
    fn remark(&mut self, instruction: Instruction) -> Option<TokenStream> {
        let stretch = match instruction {
            Instruction::Fold { .. } => "The parts that other rules have too.",
            Instruction::Pass { .. } | Instruction::Take { .. } => {
                "Take what is handed on as it is."
            }
            Instruction::Variable { .. } | Instruction::Node { .. } | Instruction::Goal { .. } => {
                "Build the mother."
            }
            Instruction::Probe { .. } | Instruction::Check { .. } => {
                "The bits that depend on the daughters."
            }
            _ => "Match.",
        };
        let is_new = std::mem::replace(&mut self.stretch, stretch) != stretch;
        (is_new && self.context.formatted && !self.form.is_fold).then(|| quote!(remark!(#stretch);))
    }

    /// The statement that makes `vector` the reader of a vector, unless it is.
    fn reader(&mut self, vector: u16) -> Option<TokenStream> {
        let member = number(vector.into());
        let reader = if self.program.wants {
            quote!(wanted_vector(#member))
        } else {
            quote!(mother_vector())
        };
        (self.vector.replace(vector) != Some(vector)).then(|| quote!(let vector = &mut cx.#reader;))
    }

    fn statement(&mut self, instruction: Instruction) -> TokenStream {
        const VALUE: (Type, &str) = (Type::TOP, "");
        let remark = self.remark(instruction);
        let statement = match instruction {
            Instruction::Enter { site, header } | Instruction::Open { site, header } => {
                let step = if matches!(instruction, Instruction::Enter { .. }) {
                    quote!(enter)
                } else {
                    quote!(open)
                };
                let (CellPlace { code, name, side, .. }, node) =
                    (self.place(site), self.context.constants.header(header));
                self.define(&name, (header.ty(), side), &quote!(cx.#step(#code, #node)?))
            }
            Instruction::Capture { site }
            | Instruction::Pass { site }
            | Instruction::Take { site } => {
                let step = match instruction {
                    Instruction::Pass { .. } => quote!(pass),
                    Instruction::Take { .. } => quote!(take),
                    _ => quote!(capture),
                };
                let CellPlace { code, name, side, .. } = self.place(site);
                let name = name.strip_prefix(side).filter(|rest| !rest.is_empty()).unwrap_or(&name);
                self.define(name.trim(), VALUE, &quote!(cx.#step(#code)))
            }
            Instruction::Test { site, ty } => {
                let place = self.place(site).code;
                let ty = self.context.constants.ty(ty);
                quote!(cx.test(#place, #ty)?;)
            }
            Instruction::Meet { site, variable } => {
                let place = self.place(site).code;
                let variable = self.register(variable);
                quote!(cx.meet(#place, #variable)?;)
            }
            Instruction::Fold { fold, sites, count } => {
                let sites = self.program.fold_sites(sites, count);
                let places: Vec<_> = sites.iter().map(|&site| self.place(site).code).collect();
                let name = &self.context.folds[&fold];
                let call = quote!(cx.fold(&fold::#name, [#(#places),*])?);
                let own = Operand::of(Register(self.registers.len() as u16));
                let is_used = self.program.operands.contains(&own);
                let name = if is_used {
                    self.context.describe(self.program, sites)
                } else {
                    "unused".to_owned()
                };
                let definition = self.define(&name, VALUE, &call);
                if is_used { definition } else { quote!(#call;) }
            }
            Instruction::Variable { word } => self.variable(word),
            Instruction::Node { header, cells } => {
                let cells: Vec<_> =
                    self.program.cells(header, cells).iter().map(|&it| self.operand(it)).collect();
                let name = format!("new {}", self.context.constants.name(header.ty()));
                let header = self.context.constants.header(header);
                self.define(&name, VALUE, &quote!(cx.node(#header, [#(#cells),*])))
            }
            Instruction::Goal { operand } => {
                let goal = self.operand(operand);
                quote!(cx.goal(#goal);)
            }
            Instruction::Probe { vector, path, register } => {
                let reader = self.reader(vector);
                let word = self.register(register);
                let path = self.context.quick_check.function(path);
                quote!(#reader quick_check::#path(vector, #word);)
            }
            Instruction::Check { path, register } => {
                let reader = self.reader(0);
                let word = self.register(register);
                let path = self.context.quick_check.function(path);
                quote!(#reader { let node = vector.find(#word); type_check::#path(vector, node); })
            }
        };
        quote!(#remark #statement)
    }

    fn variable(&mut self, word: Word) -> TokenStream {
        let name = format!(
            "new {}",
            self.context.constants.name(self.context.constants.unifier.word_type(word))
        );
        let word = self.context.constants.word(word);
        self.define(&name, (Type::TOP, ""), &quote!(cx.variable(#word)))
    }
}
