#include <fmt/format.h>
#include <gtest/gtest.h>

#include <array>

#include "qdlab/model/testing.h"
#include "qdlab/support/table/reduced_table.h"

namespace qdlab::model_testing {
namespace {

constexpr const char* kPriceModel = R"(set I; param price{I} default 0; param n{I}; var x;
  minimize f: x + sum{i in I} price[i] * n[i];
  table T IN "CSV" "t.csv": I <- [item], price ~ 'Unit price', n;)";

Model WithPrices(const std::string& table) { return ReadModel(kPriceModel, {{"t.csv", table}}); }

TEST(TableStatement, ReadsATableAsPeopleSaveIt) {
  for (const std::string table : {"item,Unit price,n\nnut,1.5,2\nbolt,0.25,40\n",
                                  "\xEF\xBB\xBFStock\r\n\r\nN;ITEM;unit_price;note\r\n2;nut;1,5;"
                                  "a\r\n40;\"bolt\";0,25;\r\n"}) {
    EXPECT_EQ(ValueAtStart(WithPrices(table)), 13) << table;
  }
}

TEST(TableStatement, AmplsFormWaitsForReadTable) {
  const std::string text = R"(load amplcsv.dll; set E dimen 2; param d{1..2, 1..2} default 0; var x;
    minimize f: x + 10 * d[1,2] + d[2,1];
    table arcs "amplcsv" "a.csv" "sep=;": E <- [i ~ from, j ~ to], d[j,i] ~ km IN, x.val ~ flow OUT;
    table out OUT "amplcsv" "o.csv": [i], x; write table out;)";
  const Files files = {{"a.csv", "from;to;km\n1;2;3\n2;1;4\n"}};
  EXPECT_EQ(ValueAtStart(ReadModel(text + "read table arcs;", files)), 43);
  EXPECT_MENTIONS(ReadModel(text, files).warnings().at(0), "add 'read table arcs;'");
}

TEST(TableStatement, AMatrixHasAColumnForEachMember) {
  const std::string text = R"(param n default 2; set I; param a{I, 1..n}; param y{I}; var x;
    minimize f: x + sum{i in I} i * (y[i] + sum{j in 1..n} a[i,j]);
    table T IN "CSV" "t.csv": I <- [i ~ RECNO], y, {j in 1..n} <a[i,j] ~ ("x" & j)>;)";
  const Model model = ReadModel(text, {{"t.csv", "x1,x2,x3,y\n1,2,4,8\n10,20,40,80\n"}});
  EXPECT_EQ(ValueAtStart(model), 11 + 220);
  EXPECT_EQ(ValueAtStart(model, {{"n", 3}}), 15 + 300);
  EXPECT_MENTIONS(Refusal(text, {{"t.csv", "x1,y\n1,8\n"}}), "no column of numbers for 2");
}

// The first row's entries for the members of J, as the digits of one number.
std::string MatrixModel(const std::string& members, const std::string& prefix = "") {
  return "set J ordered := " + members + R"(; param a{1..1, J}; var x;
    minimize f: x + sum{j in J} 10^(card(J) - ord(j)) * a[1,j];
    table T IN "CSV" "t.csv": [i ~ RECNO], {j in J} <a[i,j] ~ (')" +
         prefix + "' & j)>;";
}

TEST(TableStatement, AMatrixFindsItsColumnsAsOtherFieldsDo) {
  for (const auto& [members, prefix, header] :
       std::vector<std::array<std::string, 3>>{{"{'heat', 'flow'}", "", "HEAT,Flow,z"},
                                               {"{'air_flow', 'Größe'}", "", "Air Flow,GRÖSSE,z"},
                                               {"{'a', 'A'}", "", "a,A,z"},
                                               {"1..2", "x", "X1,X2,z"},
                                               {"1..2", "x", "x_01,X 2,z"},
                                               {"{1.5, 15}", "x", "X1.5,X15,z"},
                                               {"{'1.1', '1.10'}", "v", "v1.1,v1.10,z"}}) {
    EXPECT_EQ(
        ValueAtStart(ReadModel(MatrixModel(members, prefix), {{"t.csv", header + "\n1,2,3\n"}})),
        12)
        << header;
  }
  EXPECT_MENTIONS(Refusal(MatrixModel("{'heat'}"), {{"t.csv", "Heat,HEAT\n1,2\n"}}),
                  "'Heat' and 'HEAT' both fit");
  EXPECT_MENTIONS(Refusal(MatrixModel("{'a', 'A'}"), {{"t.csv", "a,b\n1,2\n"}}),
                  "fits both 'a' and 'A'");
  EXPECT_MENTIONS(Refusal(MatrixModel("{15}", "x"), {{"t.csv", "x1.5,b\n1,2\n"}}),
                  "no column of numbers for 15");
}

TEST(TableStatement, ValuesMayBeAmountsBooleansOrDates) {
  const Files files = {{"t.csv", "day,share,sold\n1970-01-03,50%,TRUE\n"}};
  EXPECT_EQ(ValueAtStart(ReadModel(MatrixModel("{'day', 'share', 'sold'}"), files)), 200 + 5 + 1);
}

TEST(TableStatement, KeysThatDifferStayApart) {
  const std::string text =
      R"(set P; param cost{P}; var x; minimize f: x + 100 * card(P) + sum{p in P} cost[p];
    table T IN "CSV" "t.csv": P <- [part], cost;)";
  for (const auto& [first, second] :
       std::vector<std::array<std::string, 2>>{{"\"1.1\"", "\"1.10\""},
                                               {"1.10", "1.1"},
                                               {"007", "7"},
                                               {"07", "007"},
                                               {"1e3", "1000"},
                                               {"12345678901234567890", "12345678901234567891"}}) {
    const Model model =
        ReadModel(text, {{"t.csv", fmt::format("part,cost\n{},5\n{},7\n2,9\n", first, second)}});
    EXPECT_EQ(ValueAtStart(model), 321) << first;
    EXPECT_FALSE(model.changed_meanings().empty());
  }
}

TEST(TableStatement, AKeyIsTheSameMemberInEveryFile) {
  const std::string text = R"(set P; param cost{P} default 0; var x; minimize f: x + cost[7];
    table C IN "CSV" "c.csv": [part], cost; table T IN "CSV" "t.csv": P <- [part];)";
  const std::string parts = "part,note\n7,a\n007,b\n";
  EXPECT_EQ(ValueAtStart(ReadModel(text, {{"c.csv", "part,cost\n007,5\n"}, {"t.csv", parts}})), 0);
  EXPECT_EQ(ValueAtStart(ReadModel(text, {{"c.csv", "part,cost\n7,5\n"}, {"t.csv", parts}})), 5);

  const auto cost = [](const std::string& set, const std::string& key) {
    return ValueAtStart(ReadModel("param cost{" + set + "}; var x; minimize f: x + cost[" + key +
                                      "]; table C IN 'CSV' 'c.csv': [part], cost;",
                                  {{"c.csv", "part,cost\n\"01\",5\n\"02\",7\n"}}));
  };
  EXPECT_EQ(cost("1..2", "2"), 7);
  EXPECT_EQ(cost("{'01', '02'}", "'02'"), 7);
}

std::string PartThatIsRead(const std::string& text, const std::string& table) {
  return ReduceTable(table, ReadModel(text, {{"t.csv", table}}).TableUses("t.csv"))
      .value_or("none");
}

TEST(TableStatement, AReducedFileHoldsOnlyWhatTheModelReads) {
  EXPECT_EQ(PartThatIsRead(kPriceModel, "Mine\nwho,item,n,age,Unit price\nAnn,nut,2,31,1.5\n"),
            "item,n,\"Unit price\"\nnut,2,1.5\n");
  // Neither a row's number nor a decimal mark is lost with the other columns.
  const std::string by_row = R"(set I; param y{I} default 0; var x; minimize f: x;
    table T IN "CSV" "t.csv" "encoding=latin1": I <- [RECNO], y;)";
  EXPECT_EQ(PartThatIsRead(by_row, "who;z;y\nZo\xEB;0,5;1.200\nBo;1,5;\nCy;2;950\n"),
            "\uFEFFy\n\"1200,0000\"\nNA\n950\n");
}

TEST(TableStatement, AMatrixKeepsOnlyTheColumnsThatSomeInstanceMayNeed) {
  const std::string table = "who,a,pay,b,1,2\nAnn,1,2,3,4,5\n";
  EXPECT_EQ(PartThatIsRead(MatrixModel("{'a', 'b'}"), table), "a,b\n1,3\n");
  EXPECT_EQ(PartThatIsRead("param n;" + MatrixModel("1..n"), table), "1,2\n4,5\n");
  for (const std::string head : {"param n default 1; set K := if n = 1 then {'a'} else {'b'};",
                                 "set K default {'a'}; let K := {'b'};",
                                 "set K := if Uniform01() < 2 then {'a'} else {'b'};"}) {
    EXPECT_EQ(PartThatIsRead(head + MatrixModel("K"), table), "a,pay,b,1,2\n1,2,3,4,5\n") << head;
  }
  const auto fingerprint = [](const std::string& row) {
    return ReadModel(MatrixModel("{'a'}"), {{"t.csv", "a,pay\n" + row}}).fingerprint();
  };
  EXPECT_EQ(fingerprint("1,2\n"), fingerprint("1,3\n"));
  EXPECT_NE(fingerprint("1,2\n"), fingerprint("4,2\n"));
}

TEST(TableStatement, NothingIsAssumedInSilence) {
  const std::string head = "item,Unit price,n\nnut,1.5,2\n";
  EXPECT_MENTIONS(WithPrices(head + "bolt,NA,4\n").warnings().at(0),
                  "left to the default of price");
  EXPECT_MENTIONS(
      ReadModel("param s{1..2} symbolic; var x; minimize f: x; table T 'CSV' 't': [RECNO], s;",
                {{"t", "s\nup\nUp\n"}})
          .warnings()
          .at(0),
      "'up' and 'Up'");
  const Model totalled = WithPrices(head + "bolt,0.25,40\nTotal,,42\n");
  EXPECT_EQ(ValueAtStart(totalled), 13);
  EXPECT_MENTIONS(totalled.warnings().at(0), "\"totals=no\" keeps it");
  EXPECT_MENTIONS(WithPrices(head + "Nut,1,4\n").warnings().at(0), "'nut' and 'Nut'");
  for (const auto& [table, part] : std::vector<std::pair<std::string, std::string>>{
           {"item,Unit price,n\n", "t.csv has no rows of data"},
           {head + "nut,1,4\n", "t.csv:3:1: price['nut'] is given twice"},
           {head + "bolt,cheap,4\nscrew,1,1\n", "line 3 (row 2), column 'Unit price': 'cheap'"},
           {head + ",1,4\nscrew,1,1\n", "a key cannot be empty"},
           {"item,cost,n\nnut,1,2\n", "unknown column 'Unit price'"}}) {
    EXPECT_MENTIONS(Refusal(kPriceModel, {{"t.csv", table}}), part);
  }
  EXPECT_MENTIONS(Refusal("set I; table T IN 'ODBC' 'a.mdb': I <- [k];"),
                  "the table handler 'ODBC'");
  EXPECT_MENTIONS(Refusal("param p; table T IN 'CSV' 't.csv': [k], p;"), "takes 0 subscripts");
}

}  // namespace
}  // namespace qdlab::model_testing
