//! The glb closure.
//!
//! A type's *code* is the set of its declared descendants. Wherever two codes meet in a set that
//! is no type's code, that set becomes a new type. Types with no multiple inheritance at or below
//! them take no part, which is most of a hierarchy.

use rustc_hash::FxHashSet;

use super::{Declared, Hierarchy};
use crate::id::{Table, Type};
use crate::word::MAX_TYPES;

/// The most types that the closure may add. The English Resource Grammar needs under 5,000.
pub const MAX_GLB_TYPES: usize = 60_000;
/// The most declared types with multiple inheritance at or below them.
const MAX_TANGLED: usize = 40_000;
/// The most pairs of a type and a supertype.
const MAX_PAIRS: usize = 40_000_000;

/// The hierarchy is too large or too tangled, around this declared type.
#[derive(Debug)]
pub struct TooManyTypes(pub u32);

/// A set of bits, without the empty words at either end.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct TypeCode {
    skipped: usize,
    words: Vec<u64>,
}

impl TypeCode {
    fn end(&self) -> usize {
        self.skipped + self.words.len()
    }

    fn bits(&self) -> impl Iterator<Item = usize> + '_ {
        (self.skipped..).zip(&self.words).flat_map(|(index, &word)| {
            let rest = |word: &u64| Some(word & (word - 1)).filter(|&rest| rest != 0);
            let words = std::iter::successors((word != 0).then_some(word), rest);
            words.map(move |word| 64 * index + word.trailing_zeros() as usize)
        })
    }

    /// Adds a set that starts no earlier than this one.
    fn add(&mut self, other: &Self) {
        self.words.resize(self.end().max(other.end()) - self.skipped, 0);
        let own = &mut self.words[other.skipped - self.skipped..];
        own.iter_mut().zip(&other.words).for_each(|(word, other)| *word |= other);
    }

    /// Becomes the intersection of two sets, and says whether that has members.
    fn meet(&mut self, a: &Self, b: &Self) -> bool {
        let (start, end) = (a.skipped.max(b.skipped), a.end().min(b.end()));
        if start >= end {
            return false;
        }
        let (a, b) = (&a.words[start - a.skipped..], &b.words[start - b.skipped..]);
        let Some(first) = a.iter().zip(b).position(|(a, b)| a & b != 0) else { return false };
        self.skipped = start + first;
        self.words.clear();
        self.words.extend(a[first..].iter().zip(&b[first..]).map(|(a, b)| a & b));
        while self.words.pop_if(|word| *word == 0).is_some() {}
        true
    }

    fn holds(&self, other: &Self) -> bool {
        self.skipped <= other.skipped
            && other.end() <= self.end()
            && (self.words[other.skipped - self.skipped..].iter().zip(&other.words))
                .all(|(own, other)| other & !own == 0)
    }

    /// A bit for each of 128 stretches of words in which the set has a member.
    fn outline(&self, total_words: usize) -> u128 {
        let used = (self.skipped..).zip(&self.words).filter(|(_, word)| **word != 0);
        used.fold(0, |outline, (index, _)| outline | 1 << (index * 128 / total_words))
    }
}

impl Declared {
    /// Closes the hierarchy. `order` is what [`sorted`](Self::sorted) gave.
    pub fn close(mut self, order: &[u32]) -> Result<Hierarchy, TooManyTypes> {
        let declared = self.names.len();
        let mut is_tangled: Vec<_> = self.parents.iter().map(|parents| parents.len() > 1).collect();
        for &ty in order.iter().rev() {
            if is_tangled[ty as usize] {
                self.parents[ty as usize].iter().for_each(|&p| is_tangled[p as usize] = true);
            }
        }
        let tangled: Vec<_> = order.iter().copied().filter(|&ty| is_tangled[ty as usize]).collect();
        if tangled.len() > MAX_TANGLED || declared + MAX_GLB_TYPES >= MAX_TYPES as usize {
            return Err(TooManyTypes(order[order.len() - 1]));
        }
        let codes = self.codes(&tangled)?;

        // From here a type is its index in `ancestors`: the declared ones, then the new ones.
        let of_code = |code: usize| {
            tangled.get(code).map_or_else(|| declared + code - tangled.len(), |&ty| ty as usize)
        };
        let mut holders = vec![Vec::new(); tangled.len()];
        let mut pairs = 0;
        for (index, code) in codes.iter().enumerate() {
            code.bits().for_each(|bit| holders[bit].push(index as u32));
            pairs += code.words.iter().map(|word| word.count_ones() as usize).sum::<usize>();
            if pairs > MAX_PAIRS {
                return Err(TooManyTypes(tangled[code.bits().next().unwrap_or(0)]));
            }
        }
        let mut ancestors = vec![Vec::new(); declared + codes.len() - tangled.len()];
        for (index, code) in codes.iter().enumerate() {
            let candidates = holders[code.bits().next().unwrap_or(0)].iter().map(|&c| c as usize);
            let above =
                candidates.filter(|&other| index < tangled.len() || codes[other].holds(code));
            ancestors[of_code(index)] = above.map(|other| of_code(other) as u32).collect();
        }
        for &ty in order.iter().filter(|&&ty| !is_tangled[ty as usize]) {
            let inherited = self.parents[ty as usize].first().map(|&p| &ancestors[p as usize][..]);
            ancestors[ty as usize] = [inherited.unwrap_or_default(), &[ty]].concat();
            pairs += ancestors[ty as usize].len();
            if pairs > MAX_PAIRS {
                return Err(TooManyTypes(ty));
            }
        }
        for number in 1..=ancestors.len() - declared {
            self.add(&format!("glbtype{number}"), nearest(&ancestors, declared + number - 1));
        }
        Ok(self.renumber(&ancestors, declared))
    }

    /// The codes of the tangled types, with a bit for each in that order, then the new codes.
    fn codes(&self, tangled: &[u32]) -> Result<Vec<TypeCode>, TooManyTypes> {
        let mut bit_of = vec![0; self.names.len()];
        tangled.iter().enumerate().for_each(|(bit, &ty)| bit_of[ty as usize] = bit);
        let own = |bit: usize| TypeCode { skipped: bit / 64, words: vec![1 << (bit % 64)] };
        let mut codes: Vec<_> = (0..tangled.len()).map(own).collect();
        let mut children = vec![0; tangled.len()];
        for (bit, &ty) in tangled.iter().enumerate().rev() {
            let (above, below) = codes.split_at_mut(bit);
            for &parent in &self.parents[ty as usize] {
                above[bit_of[parent as usize]].add(&below[0]);
                children[bit_of[parent as usize]] += 1;
            }
        }

        // A type with one tangled child meets others as that child does. And every intersection
        // can be reached by meeting declared types one at a time.
        let total_words = tangled.len().div_ceil(64);
        let branching = (0..tangled.len()).filter(|&bit| children[bit] > 1);
        let generators: Vec<_> =
            branching.map(|bit| (bit, codes[bit].outline(total_words))).collect();
        let mut known: FxHashSet<_> = codes.iter().cloned().collect();
        let mut meet = TypeCode::default();
        let mut index = 0;
        while index < codes.len() {
            if children.get(index).is_none_or(|&count| count > 1) {
                let outline = codes[index].outline(total_words);
                for &(other, other_outline) in generators.iter().take_while(|pair| pair.0 < index) {
                    if outline & other_outline != 0
                        && meet.meet(&codes[index], &codes[other])
                        && meet != codes[index]
                        && !known.contains(&meet)
                    {
                        if codes.len() - tangled.len() >= MAX_GLB_TYPES {
                            return Err(TooManyTypes(tangled[other]));
                        }
                        known.insert(meet.clone());
                        codes.push(meet.clone());
                    }
                }
            }
            index += 1;
        }
        Ok(codes)
    }

    fn renumber(mut self, ancestors: &[Vec<u32>], declared: usize) -> Hierarchy {
        let mut order: Vec<_> = (0..ancestors.len()).collect();
        order.sort_by_key(|&ty| ancestors[ty].len());
        let mut numbers = vec![Type::TOP; order.len()];
        Type::all().zip(&order).for_each(|(number, &ty)| numbers[ty] = number);
        let mut descendants: Table<Type, _> = vec![Vec::new(); order.len()].into();
        for (number, &ty) in Type::all().zip(&order) {
            for &ancestor in &ancestors[ty] {
                descendants[numbers[ancestor as usize]].push(number);
            }
        }
        let parents_of =
            |&ty: &usize| self.parents[ty].iter().map(|&p| numbers[p as usize]).collect();
        Hierarchy {
            parents: order.iter().map(parents_of).collect(),
            names: order.iter().map(|&ty| std::mem::take(&mut self.names[ty])).collect(),
            descendants,
            of_declared: numbers[..declared].to_vec(),
        }
    }
}

/// A type's direct supertypes.
fn nearest(ancestors: &[Vec<u32>], ty: usize) -> Vec<u32> {
    let mut above: Vec<_> = ancestors[ty].iter().copied().filter(|&a| a as usize != ty).collect();
    above.sort_by_key(|&ancestor| std::cmp::Reverse(ancestors[ancestor as usize].len()));
    let mut covered = FxHashSet::default();
    above.retain(|&ancestor| {
        let is_nearest = !covered.contains(&ancestor);
        if is_nearest {
            covered.extend(ancestors[ancestor as usize].iter().copied());
        }
        is_nearest
    });
    above
}
