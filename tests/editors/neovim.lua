-- Edits tools/lsp/tests/lsp/grammar in Neovim, with the editor's own commands where it has them.

local function expect(found, expected)
  assert(vim.deep_equal(found, expected), vim.inspect(found) .. " is not " .. vim.inspect(expected))
end

-- Waits until a function gives the expected value.
local function await(look, expected)
  vim.wait(30000, function() return vim.deep_equal(look(), expected) end, 10)
  expect(look(), expected)
end

local function go(file, pattern)
  if vim.fn.expand("%:.") ~= file then vim.cmd.edit({ file, mods = { silent = true } }) end
  await(function() return #vim.lsp.get_clients({ bufnr = 0 }) end, 1)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search(pattern, "c") > 0, pattern)
end

local function here()
  return vim.fn.expand("%:t") .. ":" .. vim.fn.getline("."):sub(vim.fn.col("."))
end

local function ask(method, params)
  params = params or vim.lsp.util.make_position_params(0, "utf-16")
  local response = vim.lsp.get_clients()[1]:request_sync(method, params, 30000, 0)
  return assert(response.result, vim.inspect(response))
end

local function each(items, describe)
  return vim.iter(items):map(describe):totable()
end

-- Of all files, each with the text that Neovim underlines.
local function diagnostics()
  return each(vim.diagnostic.get(), function(said)
    vim.fn.bufload(said.bufnr)
    local text = vim.api.nvim_buf_get_text(said.bufnr, said.lnum, said.col, said.end_lnum, said.end_col, {})
    return said.code .. " " .. text[1]
  end)
end

local function test()
  -- The lexicon has CRLF and a byte-order mark, and this line has a character outside the BMP.
  go("lexicon.tdl", "NUM sg")
  expect({ vim.bo.fileformat, vim.bo.bomb }, { "dos", true })
  vim.cmd("substitute/NUM/NMU/")
  await(diagnostics, { "unknown-feature NMU" })
  vim.lsp.buf.code_action({ apply = true })
  await(vim.api.nvim_get_current_line, 'clef := noun-stem & [ ORTH "𝄞", HEAD.NUM sg ].')
  await(diagnostics, {})

  go("lexicon.tdl", "NUM \\zssg")
  local offered = each(ask("textDocument/completion").items, function(item) return item.label end)
  expect(offered, { "pl", "sg", "number", "*top*" })
  vim.lsp.buf.definition()
  await(here, "types.tdl:sg := number.")

  go("lexicon.tdl", "noun-stem")
  local hover = ask("textDocument/hover").contents.value
  assert(hover:find("A noun before it is", 1, true) and hover:find('ORTH "dog"', 1, true), hover)
  local noun_stem = ask("textDocument/prepareTypeHierarchy")[1]
  expect(ask("typeHierarchy/supertypes", { item = noun_stem })[1].name, "stem")
  await(function() return each(vim.lsp.semantic_tokens.get_at_pos() or {}, function(it) return it.type end) end, { "type" })

  -- An unsaved type breaks an entry in another file.
  go("verbs.tdl", "HEAD verb")
  vim.cmd("substitute/HEAD verb/HEAD verb \\& [NUM sg]/")
  await(diagnostics, { "type-clash pl" })
  vim.lsp.buf.format({ timeout_ms = 30000 })
  expect(vim.fn.getline(1), "verb-word := word & [ HEAD verb & [ NUM sg ] ].")
  vim.cmd("silent edit!")
  await(diagnostics, {})

  go("rules.tdl", "clause")
  expect(ask("textDocument/documentSymbol")[1].name, "clause")
  vim.wo.foldexpr = "v:lua.vim.lsp.foldexpr()"
  vim.wo.foldmethod = "expr"
  await(function() return vim.fn.foldlevel(4) end, 1)
  vim.lsp.buf.rename("sentence")
  await(here, "rules.tdl:sentence := phrase &")
  vim.cmd("silent wall")
  expect(vim.fn.readfile("ace/config.tdl")[6], "spanning-only-rules := sentence.")

  go("irregs.tab", "plural")
  vim.lsp.buf.definition()
  await(here, "inflection.tdl:plural_rule :=")
  -- The server is not told that the ranking model has been saved, but finds out.
  await(diagnostics, {})
end

local is_passed, failure = xpcall(test, debug.traceback)
io.stdout:write(is_passed and "Neovim: passed\n" or failure .. "\n")
vim.cmd(is_passed and "qall!" or "cquit")
