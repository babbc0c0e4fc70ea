//! The tables that [incr tsdb()] and FFTB expect of a profile.

/// Each is a name and then the columns, with their flags. A column with no type holds integers.
pub const TABLES: &[&str] = &[
    "item i-id:key i-origin:string i-register:string i-format:string i-difficulty \
     i-category:string i-input:string i-tokens:string i-gloss:string i-translation:string i-wf \
     i-length i-comment:string i-author:string i-date:date",
    "analysis i-id:key a-position:string a-instance:string a-category:string a-function:string \
     a-domain:string a-tag:string a-comment:string",
    "phenomenon p-id:key p-name:string p-supertypes:string p-presupposition:string \
     p-interaction:string p-purpose:string p-restrictions:string p-comment:string \
     p-author:string p-date:date",
    "parameter ip-id:key position:string attribute:string value:string instance:string \
     pa-comment:string",
    "set s-id:key p-id:key:partial s-author:string s-date:date",
    "item-phenomenon ip-id:key i-id:key p-id:key ip-author:string ip-date:date",
    "item-set i-id:key:partial s-id:key polarity",
    "run run-id:key run-comment:string platform:string protocol tsdb:string application:string \
     environment:string grammar:string avms sorts templates lexicon lrules rules user:string \
     host:string os:string start:date end:date items status:string",
    "parse parse-id:key run-id:key i-id:key ninputs p-input:string ntokens p-tokens:string \
     readings first total tcpu tgc treal words l-stasks p-ctasks p-ftasks p-etasks p-stasks \
     aedges pedges raedges rpedges tedges eedges ledges sedges redges unifications copies \
     conses symbols others gcs i-load a-load date:date error:string comment:string",
    "result parse-id:key result-id time r-ctasks r-ftasks r-etasks r-stasks size r-aedges \
     r-pedges derivation:string surface:string tree:string mrs:string flags:string",
    "rule parse-id:key rule:string filtered executed successes actives passives",
    "output i-id:key o-application:string o-grammar:string o-ignore:string o-wf o-gc \
     o-derivation:string o-surface:string o-tree:string o-mrs:string o-edges o-user:string \
     o-date:date",
    "edge e-id:key parse-id:key e-label:string e-type e-status e-start e-end e-score:string \
     e-daughters:string e-parents:string e-alternates:string",
    "tree parse-id:key t-version t-active:key t-confidence t-author:string t-start:date \
     t-end:date t-comment:string",
    "decision parse-id:key t-version d-state d-type d-key:string d-value:string d-start d-end \
     d-date:date",
    "preference parse-id:key t-version result-id",
    "update parse-id:key t-version u-matches u-mismatches u-new u-gin u-gout u-pin u-pout u-in \
     u-out",
    "fold f-id:key f-train f-trains:string f-test f-tests:string f-events f-features \
     f-environment:string f-iterations f-etime f-estimation:string f-accuracy:string \
     f-extras:string f-user:string f-host:string f-start:date f-end:date f-comment:string",
    "score parse-id:key result-id score-start score-end score-id learner:string rank \
     score:string",
];
